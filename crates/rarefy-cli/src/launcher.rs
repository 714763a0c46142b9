//! What the variables of `mpirun` and `srun` say about this process.

/// One of several tasks that a launcher has started together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Task {
    pub(crate) rank: usize,
    /// The number of tasks, which PMIx alone does not give.
    pub(crate) count: Option<usize>,
    /// Whether the launcher lets the tasks find each other through MPI.
    pub(crate) can_connect: bool,
}

/// The variables with the rank and the number of tasks, and whether they come with MPI's services. An `mpirun` inside
/// a job inherits Slurm's, so those come last. A batch script itself has no `SLURM_STEP_NUM_TASKS`.
const LAUNCHERS: [(&str, &str, bool); 4] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true),
    ("PMI_RANK", "PMI_SIZE", true),
    ("PMIX_RANK", "SLURM_STEP_NUM_TASKS", true),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", false),
];

impl Task {
    /// This process, unless it is the only one.
    pub(crate) fn this() -> Option<Self> {
        Self::among(number)
    }

    fn among(variable: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let task = |(rank, count, can_connect): (&str, &str, bool)| {
            Some(Self { rank: variable(rank)?, count: variable(count), can_connect })
        };
        let task = LAUNCHERS.into_iter().find_map(task)?;
        task.count.map_or(task.can_connect, |count| count > 1).then_some(task)
    }
}

/// The value of a variable of the environment that holds a count.
pub(crate) fn number(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn task(variables: &[(&str, usize)]) -> Option<(usize, Option<usize>, bool)> {
        let value =
            |wanted: &str| variables.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value);
        Task::among(value).map(|task| (task.rank, task.count, task.can_connect))
    }

    #[test]
    fn each_way_to_start_tasks_is_known() {
        let step = [("SLURM_NTASKS", 4), ("SLURM_STEP_NUM_TASKS", 4), ("SLURM_PROCID", 3)];
        let with = |more: &[(&str, usize)]| task(&[&step[..], more].concat());
        assert_eq!(with(&[]), Some((3, Some(4), false)));
        assert_eq!(with(&[("PMIX_RANK", 3)]), Some((3, Some(4), true)));
        assert_eq!(with(&[("PMI_RANK", 3), ("PMI_SIZE", 4)]), Some((3, Some(4), true)));
        let mpirun = [("OMPI_COMM_WORLD_RANK", 9), ("OMPI_COMM_WORLD_SIZE", 16), ("PMIX_RANK", 9)];
        assert_eq!(with(&mpirun), Some((9, Some(16), true)));
        assert_eq!(task(&[("PMIX_RANK", 0)]), Some((0, None, true)));
    }

    #[test]
    fn a_batch_script_and_a_single_task_are_alone() {
        assert_eq!(task(&[]), None);
        assert_eq!(task(&[("SLURM_NTASKS", 4), ("SLURM_PROCID", 0)]), None);
        assert_eq!(task(&[("SLURM_STEP_NUM_TASKS", 1), ("SLURM_PROCID", 0), ("PMIX_RANK", 0)]), None);
    }
}
