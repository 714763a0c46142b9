//! The cores that a launcher has bound this process to. Only Linux tells.

use crate::launcher::number;

/// The list of the cores that a process may use, such as `0-3,8`. `process` is its number, or `self`.
pub(crate) fn allowed_cores(process: &str) -> Option<String> {
    status(process, "Cpus_allowed_list:")
}

/// The warning, if Open MPI has of its own accord bound the ranks to a fraction of the cores that it has.
pub(crate) fn idle_cores_warning(threads: Option<usize>) -> Option<String> {
    let is_chosen = std::env::vars_os().any(|(name, _)| {
        name.to_str().is_some_and(|name| name.ends_with("_policy") && name.contains("_MCA_"))
    });
    number("OMPI_COMM_WORLD_RANK").filter(|&rank| rank == 0 && !is_chosen)?;
    let ranks = number("OMPI_COMM_WORLD_LOCAL_SIZE")?;
    let own = count(&allowed_cores("self")?)?;
    let all = count(&allowed_cores(&status("self", "PPid:")?)?)?;
    (threads.unwrap_or(usize::MAX) > own && 2 * ranks * own <= all).then(|| {
        format!(
            "mpirun has bound each rank to {own} of the {all} cores, so the others stay idle; give mpirun \
             `--bind-to none`, or start more ranks"
        )
    })
}

fn status(process: &str, label: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    text.lines().find_map(|line| Some(line.strip_prefix(label)?.trim().to_owned()))
}

fn count(cores: &str) -> Option<usize> {
    let length = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        (last.parse::<usize>().ok()? + 1).checked_sub(first.parse().ok()?)
    };
    cores.split(',').map(length).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_of_cores_is_counted() {
        assert_eq!(["5", "0-3,8,10-11", ""].map(super::count), [Some(1), Some(7), None]);
    }
}
