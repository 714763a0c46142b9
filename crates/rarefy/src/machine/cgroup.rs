//! The limit that Linux's control groups put on the memory of a job or a container.

use std::fs::read_to_string;
use std::path::Path;

/// The least limit of this process' group and of those above it, in bytes. `root` is the root of the file system.
pub(crate) fn memory_limit(root: &Path) -> Option<f64> {
    let memberships = read_to_string(root.join("proc/self/cgroup")).ok()?;
    memberships.lines().filter_map(|line| limit_in_hierarchy(root, line)).reduce(f64::min)
}

/// For a line `number:controllers:group`. The one hierarchy of version 2 names no controllers.
fn limit_in_hierarchy(root: &Path, line: &str) -> Option<f64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
    let (mount, file) = match controllers {
        "" => ("sys/fs/cgroup", "memory.max"),
        _ if controllers.split(',').any(|name| name == "memory") => {
            ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
        }
        _ => return None,
    };
    // A group without a limit has the word `max`.
    let limit =
        |group: &Path| read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok();
    Path::new(group).ancestors().filter_map(limit).reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn limit_with(files: &[(&str, &str)]) -> Option<f64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn the_limit_of_a_job_counts_for_its_tasks() {
        let second_version = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0/task_1\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/task_1/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n"),
        ];
        assert_eq!(limit_with(&second_version), Some(4000.0));
        let first_version = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n"),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n"),
        ];
        assert_eq!(limit_with(&first_version), Some(3000.0));
    }

    #[test]
    fn a_container_sees_its_group_as_the_root() {
        let files = [
            ("proc/self/cgroup", "4:memory:/docker/1f\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000"),
        ];
        assert_eq!(limit_with(&files), Some(2000.0));
        assert_eq!(limit_with(&[]), None);
    }
}
