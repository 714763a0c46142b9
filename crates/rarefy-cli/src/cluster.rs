//! What happens when a launcher starts this program several times.

use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use rarefy::Options;
use rarefy::cluster::Link;

use crate::console;
use crate::failure::BAD_INPUT;
use crate::launcher::Task;

const ALONE: &str = "to give each task a case of its own, add --alone";

static LINK: OnceLock<Arc<dyn Link>> = OnceLock::new();

/// These options, on all ranks if there are several.
pub(crate) fn shared(options: Options) -> Options {
    LINK.get().into_iter().cloned().fold(options, Options::cluster)
}

/// Carries out `command` once for all tasks. If that is a run, `job` says which, and the other tasks hold its blocks.
#[cfg(feature = "mpi")]
pub(crate) fn run_once(task: Task, job: Option<String>, command: impl FnOnce() -> ExitCode) -> ExitCode {
    // A task can start MPI only once, so other commands leave that to a run which may follow.
    let Some(job) = job else {
        if task.rank == 1 {
            console::note(&format!("note: only the first task carries out this command; {ALONE}"));
        }
        return if task.rank == 0 { command() } else { ExitCode::SUCCESS };
    };
    let connect =
        format!("start them with `srun --mpi=pmix` or with the mpirun of this build's MPI; {ALONE}");
    if !task.can_connect {
        return refuse("the tasks were started without MPI, so they cannot share the run", &connect);
    }
    let Some(world) = rarefy_mpi::World::join(fingerprint(&crate::binding::allowed_cores("self"))) else {
        return refuse(
            "this MPI library cannot be called from threads",
            "use one with MPI_THREAD_SERIALIZED",
        );
    };
    if task.count.is_some_and(|count| count != world.link().size()) {
        return refuse("MPI has not connected the tasks, so they cannot share the run", &connect);
    }
    if !world.agrees_on(fingerprint(&job)) {
        return refuse("the tasks were given different cases or folders, but share one run", ALONE);
    }
    if world.is_leader() {
        let _ = LINK.set(world.link());
    } else {
        crate::signals::leave_to_the_leader();
    }
    world.lead_or_follow(command).unwrap_or(ExitCode::SUCCESS)
}

#[cfg(feature = "mpi")]
fn fingerprint(value: &impl std::hash::Hash) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Refuses, since the tasks would all write the same files.
#[cfg(not(feature = "mpi"))]
pub(crate) fn run_once(_: Task, _: Option<String>, _: impl FnOnce() -> ExitCode) -> ExitCode {
    refuse(
        "this rarefy was built without MPI, so each task would solve the whole case into the same folder",
        &format!("build it with `--features mpi`, or start it as one task; {ALONE}"),
    )
}

/// Every task says why it fails, since the launcher may end the others before they do.
fn refuse(message: &str, help: &str) -> ExitCode {
    console::note(&format!("error: {message}\nhelp: {help}"));
    BAD_INPUT.into()
}
