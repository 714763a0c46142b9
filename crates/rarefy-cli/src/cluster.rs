//! What happens when `mpirun` starts this program several times.

use std::process::ExitCode;

use rarefy::Options;

/// The variables in which Open MPI, and MPICH with its relatives, give the number of processes and that of this one.
const LAUNCHERS: [[&str; 2]; 2] =
    [["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"], ["PMI_SIZE", "PMI_RANK"]];

fn number(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

/// Runs `command` on one process. The others hold blocks of its simulation.
#[cfg(feature = "mpi")]
pub(crate) fn run_once(command: impl FnOnce() -> ExitCode) -> ExitCode {
    // Starting MPI takes longer than a small run, so a process that no launcher started goes without.
    if LAUNCHERS.iter().map(|[_, rank]| *rank).chain(["PMIX_RANK"]).all(|rank| number(rank).is_none()) {
        return command();
    }
    let Some(world) = rarefy_mpi::World::join() else {
        crate::console::note(
            "error: this MPI library cannot be called from threads\nhelp: use one with MPI_THREAD_SERIALIZED",
        );
        return crate::failure::BAD_INPUT.into();
    };
    if world.is_leader() {
        let _ = LINK.set(world.link());
    } else {
        crate::signals::leave_to_the_leader();
    }
    world.lead_or_follow(command).unwrap_or(ExitCode::SUCCESS)
}

/// Runs `command`, unless this is one of several copies that would all write the same files.
#[cfg(not(feature = "mpi"))]
pub(crate) fn run_once(command: impl FnOnce() -> ExitCode) -> ExitCode {
    let Some([size, rank]) =
        LAUNCHERS.into_iter().find(|[size, _]| number(size).is_some_and(|size| size > 1))
    else {
        return command();
    };
    if number(rank).is_some_and(|rank| rank > 0) {
        // A failure here could make the launcher end rank 0 before it has said why.
        return ExitCode::SUCCESS;
    }
    crate::console::note(&format!(
        "error: this rarefy was built without MPI, so each rank would solve the whole case into the same folder\n\
         help: build it with `--features mpi`, or run it without mpirun; for separate runs, unset {size}"
    ));
    crate::failure::BAD_INPUT.into()
}

static LINK: std::sync::OnceLock<std::sync::Arc<dyn rarefy::cluster::Link>> = std::sync::OnceLock::new();

/// These options, on all ranks if there are several.
pub(crate) fn shared(options: Options) -> Options {
    LINK.get().into_iter().cloned().fold(options, Options::cluster)
}
