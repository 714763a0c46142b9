//! Runs under `mpirun`, on this machine only.

use crate::sandbox::Sandbox;

/// The variables that `srun --mpi=none` gives the second of two tasks.
const PLAIN_SRUN: [(&str, &str); 2] = [("SLURM_STEP_NUM_TASKS", "2"), ("SLURM_PROCID", "1")];

#[cfg(not(feature = "mpi"))]
#[test]
fn a_binary_without_mpi_fails_in_every_task_and_writes_nothing() {
    let sandbox = Sandbox::new();
    for rank in ["0", "1"] {
        for launcher in [
            [("OMPI_COMM_WORLD_SIZE", "2"), ("OMPI_COMM_WORLD_RANK", rank)],
            [("SLURM_STEP_NUM_TASKS", "2"), ("PMIX_RANK", rank)],
            [("SLURM_STEP_NUM_TASKS", "2"), ("SLURM_PROCID", rank)],
        ] {
            let output = sandbox.command("run sod").envs(launcher).output().unwrap();
            let stderr = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(2), "{launcher:?}");
            assert!(stderr.contains("--features mpi") && stderr.contains("--alone"), "{stderr}");
        }
    }
    assert!(sandbox.files("").is_empty());
}

#[test]
fn a_task_that_cannot_connect_may_print_but_not_write() {
    let sandbox = Sandbox::new();
    let output = |line| sandbox.command(line).envs(PLAIN_SRUN).output().unwrap();
    assert!(String::from_utf8_lossy(&output("plan sod").stdout).contains("method:"));
    assert_eq!(output("euler sod").status.code(), Some(2));
}

#[test]
fn a_batch_script_and_a_task_that_is_alone_run_their_case() {
    let script = [("SLURM_NTASKS", "4"), ("SLURM_PROCID", "0")];
    for (line, variables) in [("run sod --no-plots", script), ("run sod --no-plots --alone", PLAIN_SRUN)] {
        let sandbox = Sandbox::new();
        assert!(sandbox.command(line).envs(variables).output().unwrap().status.success());
        assert!(sandbox.path("out/sod/final.csv").exists());
    }
}

#[cfg(feature = "mpi")]
mod with_mpi {
    use std::process::{Command, Output, Stdio};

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

    const RAREFY: &str = env!("CARGO_BIN_EXE_rarefy");

    /// `mpirun` with these options, still without its program.
    fn launcher(sandbox: &Sandbox, options: &str) -> Command {
        let mut command = Command::new("mpirun");
        command.args(["--timeout", "120"]).args(options.split_whitespace());
        command.envs(LOCAL).current_dir(sandbox.path(""));
        command
    }

    fn mpirun(sandbox: &Sandbox, ranks: usize, line: &str) -> Output {
        let mut command = launcher(sandbox, &format!("--oversubscribe -n {ranks}"));
        command.arg(RAREFY).args(line.split_whitespace()).output().unwrap()
    }

    /// Two tasks that each run a shell script, in which `$0` is the binary.
    fn script(sandbox: &Sandbox, script: &str) -> Output {
        launcher(sandbox, "--oversubscribe -n 2").args(["sh", "-c", script, RAREFY]).output().unwrap()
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
        let boltzmann = "sod-boltzmann --set time.end=0.02 --no-plots";
        for case in [tube, boltzmann, bubble, &format!("{CAVITY} --set time.end=0.3")] {
            let sandbox = Sandbox::new();
            run(&sandbox, 0, &format!("run {case} --out serial"));
            for ranks in 1..=4 {
                run(&sandbox, ranks, &format!("run {case} --out {ranks}"));
                assert_same_files(&sandbox, ["serial", &ranks.to_string()]);
            }
        }
    }

    #[test]
    fn three_ranks_find_the_steady_flow_around_a_body() {
        let sandbox = Sandbox::new();
        let case = "cylinder --set space.x.cells=20 --set space.y.cells=14 --set time.steady=1e-6";
        run(&sandbox, 0, &format!("run {case} --out serial"));
        run(&sandbox, 3, &format!("run {case} --out three"));
        assert_eq!(sandbox.files("serial"), sandbox.files("three"));
        let [serial, three] = ["serial", "three"].map(|folder| {
            let summary = std::fs::read(sandbox.path(folder).join("summary.json")).unwrap();
            let summary: serde_json::Value = serde_json::from_slice(&summary).unwrap();
            summary["results"]["body.cylinder.force_x"]["value"].as_f64().unwrap()
        });
        assert!((three / serial - 1.0).abs() < 2e-6, "{three} against {serial}");
    }

    #[test]
    fn ranks_share_the_points_of_a_sweep() {
        let sandbox = Sandbox::new();
        let sweep =
            "sweep couette --set time.method=steady --no-plots --over collision.epsilon=geomspace(0.01,1,7)";
        run(&sandbox, 0, &format!("{sweep} --out serial"));
        run(&sandbox, 3, &format!("{sweep} --out three"));
        let [serial, three] = ["serial", "three"]
            .map(|folder| sandbox.column(&format!("{folder}/sweep.csv"), "wall.x_lower.shear_y"));
        assert!(serial.len() == 7 && serial == three);
    }

    #[test]
    fn a_task_may_plan_before_it_runs() {
        let sandbox = Sandbox::new();
        let output = script(&sandbox, "$0 plan sod && $0 run sod --no-plots");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8_lossy(&output.stdout).matches("why:").count(), 1);
        assert!(sandbox.path("out/sod/final.csv").exists());
    }

    #[test]
    fn tasks_with_cases_of_their_own_must_be_alone() {
        let sandbox = Sandbox::new();
        let own = "$0 run sod --no-plots --out $OMPI_COMM_WORLD_RANK";
        let elsewhere = "mkdir in$OMPI_COMM_WORLD_RANK && cd in$OMPI_COMM_WORLD_RANK && $0 run sod";
        for shared in [own, elsewhere].map(|line| script(&sandbox, line)) {
            assert!(!shared.status.success() && String::from_utf8_lossy(&shared.stderr).contains("--alone"));
        }
        assert!(script(&sandbox, &format!("{own} --alone")).status.success());
        assert_same_files(&sandbox, ["0", "1"]);
    }

    #[test]
    fn tasks_that_cannot_connect_say_how_to_start_them() {
        let sandbox = Sandbox::new();
        let output = sandbox.command("run sod").envs(PLAIN_SRUN).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("--mpi=pmix") && sandbox.files("").is_empty()
        );
    }

    #[test]
    fn the_notice_of_a_time_limit_stops_all_ranks_with_a_checkpoint() {
        let sandbox = Sandbox::new();
        let mut command = launcher(&sandbox, "--oversubscribe -n 3");
        command.arg(RAREFY).args("run sod --no-plots --out . --set time.end=1e5".split_whitespace());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        while !sandbox.path("history.csv").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -USR1 {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("--resume"));
        assert!(output.status.code() == Some(1) && sandbox.path("checkpoint.rarefy").exists());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_rank_that_is_bound_to_a_fraction_of_the_cores_says_so() {
        let sandbox = Sandbox::new();
        let warns = |options: &str| {
            let output =
                launcher(&sandbox, options).args([RAREFY, "run", "sod", "--no-plots"]).output().unwrap();
            String::from_utf8_lossy(&output.stderr).contains("--bind-to none")
        };
        let cores = |mut command: Command| -> usize {
            let output = command.env_remove("OMP_NUM_THREADS").output().unwrap();
            String::from_utf8_lossy(&output.stdout).trim().parse().unwrap()
        };
        let mut bound = launcher(&sandbox, "-n 1");
        bound.arg("nproc");
        assert_eq!(warns("-n 1"), 2 * cores(bound) <= cores(Command::new("nproc")));
        assert!(!warns("-n 1 --bind-to none") && !warns("-n 1 --bind-to core"));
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
        for (arguments, status, cause) in
            [("--set collision.epsilon=0", 2, "collision.epsilon"), (unstable, 1, "non-physical")]
        {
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
