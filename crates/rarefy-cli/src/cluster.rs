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

/// What a command does, as far as several tasks care.
pub(crate) enum Job {
    /// It writes no file.
    Prints,
    /// One process writes a folder.
    Writes,
    /// All tasks share it, and must agree on these arguments.
    Shared(String),
}

/// Carries out `command` once for all tasks.
pub(crate) fn run_once(task: Task, job: Job, command: impl FnOnce() -> ExitCode) -> ExitCode {
    let has_mpi = cfg!(feature = "mpi");
    match job {
        Job::Prints if !(has_mpi && task.can_connect) => command(),
        _ if !has_mpi => refuse(
            "this rarefy was built without MPI, so each task would solve the whole case into the same folder",
            &format!("build it with `--features mpi`, or start it as one task; {ALONE}"),
        ),
        _ if !task.can_connect => refuse_unconnected(),
        // A task can start MPI only once, so these leave that to a run which may follow.
        Job::Prints | Job::Writes if task.rank > 0 => {
            if task.rank == 1 {
                console::note(&format!("note: only the first task carries out this command; {ALONE}"));
            }
            ExitCode::SUCCESS
        }
        Job::Prints | Job::Writes => command(),
        Job::Shared(arguments) => share(task, &arguments, command),
    }
}

/// Has the first task carry out `command`, while the others hold the blocks of its simulation.
#[cfg(feature = "mpi")]
fn share(task: Task, arguments: &str, command: impl FnOnce() -> ExitCode) -> ExitCode {
    let Some(world) = rarefy_mpi::World::join(fingerprint(&crate::binding::allowed_cores("self"))) else {
        return refuse(
            "this MPI library cannot be called from threads",
            "use one with MPI_THREAD_SERIALIZED",
        );
    };
    if task.count.is_some_and(|count| count != world.link().size()) {
        return refuse_unconnected();
    }
    if !world.agrees_on(fingerprint(&arguments)) {
        return refuse(
            "the tasks were given different cases or folders, or started in different ones, but share one run",
            ALONE,
        );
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

#[cfg(not(feature = "mpi"))]
fn share(_: Task, _: &str, _: impl FnOnce() -> ExitCode) -> ExitCode {
    refuse_unconnected()
}

fn refuse_unconnected() -> ExitCode {
    refuse(
        "MPI does not connect the tasks, so each would solve the whole case into the same folder",
        &format!("start them with `srun --mpi=pmix` or with the mpirun of this build's MPI; {ALONE}"),
    )
}

/// Every task says why it fails, since the launcher may end the others before they do.
fn refuse(message: &str, help: &str) -> ExitCode {
    console::note(&format!("error: {message}\nhelp: {help}"));
    BAD_INPUT.into()
}
