//! `rarefy sweep`, and `rarefy converge --over`.

use std::process::Stdio;

use crate::sandbox::Sandbox;

const COUETTE: &str = "sweep couette --set time.method=steady";
const TABLE: &str = "out/couette/sweep.csv";

#[test]
fn a_sweep_writes_a_table_with_error_bars_and_a_plot() {
    let sandbox = Sandbox::new();
    let named = "--set parameters.delta=1 --set collision.epsilon=1/(delta*sqrt(2))";
    let progress = sandbox.warns(&format!("{COUETTE} {named} --over delta=geomspace(0.1,10,3)"));
    assert!(progress.contains("3 of 3") && !progress.contains("warning"), "{progress}");
    assert_eq!(sandbox.column(TABLE, "delta"), [0.1, 1.0, 10.0]);
    assert_eq!(sandbox.words(TABLE, "status"), ["ok"; 3]);
    // The case's own header cites this value.
    let [shear, error] =
        ["", ".error"].map(|end| sandbox.column(TABLE, &format!("wall.x_lower.shear_y{end}"))[2]);
    assert!((shear - 1.175e-3).abs() < 1e-6 && (1e-9..1e-6).contains(&error), "{shear} ± {error}");
    assert!(sandbox.is_png("out/couette/sweep.png"));
}

#[test]
fn a_point_that_fails_is_a_row_and_text_stays_text() {
    let sandbox = Sandbox::new();
    let line = "sweep sod --over time.method=prk4,auto,=A1,@b --over initial.ux=-x/9,-1/4";
    let output = sandbox.command(line).output().unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("4 of the 8 points")
    );
    let words = |name| sandbox.words("out/sod/sweep.csv", name);
    assert_eq!(words("time.method"), ["prk4", "prk4", "auto", "auto", "'=A1", "'=A1", "'@b", "'@b"]);
    assert_eq!(words("initial.ux")[..2], ["'-x/9", "-0.25"]);
    for (row, (status, mean)) in words("status").iter().zip(words("mean.rho")).enumerate() {
        assert_eq!(
            (status.starts_with("failed: ") && status.len() > 20, mean.is_empty()),
            (row > 3, row > 3)
        );
    }
}

#[test]
fn a_killed_sweep_loses_no_point_to_a_resume_or_to_a_new_sweep() {
    let sandbox = Sandbox::new();
    let sweep = "sweep density-wave --no-plots --threads 1 --out out";
    let killed = |ends: &str, points: usize| {
        let mut command = sandbox.command(&format!("{sweep} --resume --over time.end={ends},1e5"));
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let journal = || std::fs::read_to_string(sandbox.path("out/sweep-points.jsonl")).unwrap_or_default();
        while journal().matches("}]\n").count() + usize::from(journal().ends_with("}]")) < points {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
    };
    killed("0.1,0.2", 2);
    let output = sandbox.command(&format!("{sweep} --resume --over time.end=0.1,0.2,0.3")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("2 of 3 points were finished"), "{output:?}");
    assert_eq!(sandbox.column("out/sweep.csv", "time.end"), [0.1, 0.2, 0.3]);

    killed("0.4", 4);
    let unfinished = sandbox.read("out/sweep-points.jsonl");
    assert!(sandbox.warns(&format!("{sweep} --over time.end=0.5")).contains("did not finish, so it is kept"));
    assert_eq!(sandbox.read("out/sweep-points.kept-1.jsonl"), unfinished);
}

#[test]
fn bad_input_writes_nothing() {
    let sandbox = Sandbox::new();
    for (over, words) in [
        ("collision.epsilom=1,2", "epsilon"),
        ("collision.epsilon", "KEY=a,b,c"),
        ("collision.epsilon=linspace(1,2,10001)", "10000"),
    ] {
        for command in [COUETTE, "converge density-wave --refine time"] {
            assert!(sandbox.fails(2, &format!("{command} --over {over}")).contains(words), "{over}");
        }
    }
    assert!(sandbox.files(".").is_empty());
}

#[test]
fn studies_over_a_key_share_one_table() {
    let sandbox = Sandbox::new();
    let study = "converge density-wave --refine time --levels 2 --set collision.epsilon=1e-8";
    sandbox.succeeds(&format!("{study} --over time.method=prk2,imex3"));
    let table = "out/density-wave/convergence.csv";
    assert_eq!(sandbox.words(table, "method"), ["prk2", "prk2", "imex3", "imex3"]);
    for name in ["k", "inner_step"] {
        assert_eq!(
            sandbox.words(table, name).iter().map(String::is_empty).collect::<Vec<_>>(),
            [false, false, true, true]
        );
    }
    let errors = sandbox.column(table, "error");
    for (pair, order) in errors.chunks(2).zip([2.0, 3.0]) {
        assert!(((pair[0] / pair[1]).log2() - order).abs() < 0.25, "{errors:?}");
    }
    assert!(sandbox.column(table, "seconds").iter().all(|&seconds| seconds > 0.0));
    assert!(sandbox.is_png("out/density-wave/convergence.png"));
}
