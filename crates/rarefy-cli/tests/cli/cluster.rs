//! Runs under `mpirun`, on this machine only.

use crate::sandbox::Sandbox;

#[cfg(not(feature = "mpi"))]
#[test]
fn a_binary_without_mpi_says_so_once_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let rank = |rank| {
        sandbox
            .command("run sod")
            .envs([("OMPI_COMM_WORLD_SIZE", "2"), ("OMPI_COMM_WORLD_RANK", rank)])
            .output()
            .unwrap()
    };
    let (first, second) = (rank("0"), rank("1"));
    assert_eq!(first.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&first.stderr).contains("--features mpi"));
    assert!(second.stderr.is_empty() && sandbox.files("").is_empty());
}

#[cfg(feature = "mpi")]
mod with_mpi {
    use std::process::{Command, Output};

    use super::*;

    const LOCAL: [(&str, &str); 6] = [
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_plm", "isolated"),
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ];
    const CAVITY: &str = "cavity --set space.x.cells=11 --set space.y.cells=13 --set output.probes=[0.9,0.9] --set output.distribution=true --no-plots";

    fn mpirun(sandbox: &Sandbox, ranks: usize, line: &str) -> Output {
        let mut command = Command::new("mpirun");
        command.args([
            "--oversubscribe",
            "--timeout",
            "120",
            "-n",
            &ranks.to_string(),
            env!("CARGO_BIN_EXE_rarefy"),
        ]);
        command.args(line.split_whitespace()).envs(LOCAL).current_dir(sandbox.path("")).output().unwrap()
    }

    /// On 0 ranks, the run is started without `mpirun`.
    #[track_caller]
    fn run(sandbox: &Sandbox, ranks: usize, line: &str) {
        let output =
            if ranks == 0 { sandbox.command(line).output().unwrap() } else { mpirun(sandbox, ranks, line) };
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }

    /// All but the summary and the checkpoint, which hold the wall-clock time.
    #[track_caller]
    fn assert_same_files(sandbox: &Sandbox, [first, second]: [&str; 2]) {
        assert_eq!(sandbox.files(first), sandbox.files(second));
        for name in sandbox
            .files(first)
            .iter()
            .filter(|name| !name.starts_with("summary") && !name.starts_with("checkpoint"))
        {
            let bytes = |folder| std::fs::read(sandbox.path(folder).join(name)).unwrap();
            assert!(bytes(first) == bytes(second), "{name} differs between {first} and {second}");
        }
    }

    #[test]
    fn one_to_four_ranks_write_the_bits_of_a_serial_run() {
        let tube = "sod --set time.method=auto --set boundary.x=periodic --set space.x.cells=53 --set output.every=0.05 --no-plots";
        let bubble = "shock-bubble --set velocity={} --set time.method=auto --set space.x.cells=45 --set space.y.cells=31 --set time.end=0.1 --threads 2 --no-plots";
        for case in [tube, "sod-boltzmann --no-plots", bubble, &format!("{CAVITY} --set time.end=0.3")] {
            let sandbox = Sandbox::new();
            run(&sandbox, 0, &format!("run {case} --out serial"));
            for ranks in 1..=4 {
                run(&sandbox, ranks, &format!("run {case} --out {ranks}"));
                assert_same_files(&sandbox, ["serial", &ranks.to_string()]);
            }
        }
    }

    #[test]
    fn a_checkpoint_resumes_on_any_number_of_ranks() {
        let sandbox = Sandbox::new();
        for (folder, legs) in [("serial", [0, 0, 0, 0]), ("mixed", [3, 2, 0, 4])] {
            for (leg, ranks) in (1..).zip(legs) {
                run(&sandbox, ranks, &format!("run {CAVITY} --set time.end=0.{leg} --resume --out {folder}"));
            }
        }
        assert_same_files(&sandbox, ["serial", "mixed"]);
    }

    #[test]
    fn an_error_ends_all_ranks_with_one_message() {
        // The second run fails at x = 0.655, in the block of rank 2.
        let unstable = "--set collision.epsilon=1e-3 --set time.inner_step=1e-3";
        for (arguments, status, cause) in [
            ("--set collision.epsilon=0", 2, "collision.epsilon"),
            (unstable, 1, "non-physical"),
            ("--frob", 2, "--frob"),
        ] {
            let output = mpirun(&Sandbox::new(), 4, &format!("run sod {arguments}"));
            let stderr = String::from_utf8_lossy(&output.stderr);
            assert_eq!(
                (output.status.code(), stderr.matches("error:").count()),
                (Some(status), 1),
                "{stderr}"
            );
            assert!(stderr.contains(cause), "{stderr}");
        }
    }
}
