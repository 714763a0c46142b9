//! Sweeps: their rows, their threads and ranks, and what a stop keeps.

use std::ops::ControlFlow;

use rarefy::{Case, ErrorKind, Options, Over, State, Sweep, SweepOptions, SweepPoint};

use crate::cluster::with_ranks;

const SHEAR: &str = "wall.x_lower.shear_y";

fn couette() -> Case {
    let named =
        [("parameters.delta", "10"), ("collision.epsilon", "1/(delta*sqrt(2))"), ("time.method", "steady")];
    Case::load_with("couette", named).unwrap()
}

fn over(lists: &[&str]) -> SweepOptions {
    SweepOptions::new(lists.iter().map(|list| list.parse::<Over>().unwrap())).plots(false)
}

fn timeless(sweep: &Sweep) -> Vec<SweepPoint> {
    let mut points = sweep.points().to_vec();
    points.iter_mut().for_each(|point| point.seconds = 0.0);
    points
}

#[test]
fn each_row_is_a_run_of_its_own_on_any_threads_and_ranks() {
    let options = over(&["delta=1,-1,20", "boundary.x_upper.uy=0.01,0.3"]);
    let on = |machine: Options| rarefy::sweep(&couette(), &options.clone().machine(machine)).unwrap();
    let serial = on(Options::new().threads(1));
    for (point, values) in
        serial.points().iter().zip(["1 0.01", "1 0.3", "-1 0.01", "-1 0.3", "20 0.01", "20 0.3"])
    {
        assert_eq!(point.values.join(" "), values);
        match couette().set_all(serial.keys().iter().zip(&point.values)) {
            Ok(case) => {
                let (row, run) = (point.get(SHEAR).unwrap(), &rarefy::solve(&case).unwrap().results()[SHEAR]);
                assert!((row.value, row.error) == (run.value, run.error) && row.error.is_some());
            }
            Err(_) => {
                assert!(point.status().starts_with("failed: collision.epsilon") && point.results.is_empty())
            }
        }
    }
    assert_eq!(timeless(&on(Options::new().threads(3))), timeless(&serial));
    assert_eq!(timeless(&with_ranks(3, |ranks, _| on(ranks.clone()))), timeless(&serial));
}

#[test]
fn more_ranks_than_points_share_each_point() {
    let options = over(&["delta=1,20"]);
    let serial = rarefy::sweep(&couette(), &options).unwrap();
    let shared =
        with_ranks(3, |ranks, _| rarefy::sweep(&couette(), &options.clone().machine(ranks.clone())).unwrap());
    for (serial, shared) in serial.points().iter().zip(shared.points()) {
        assert!((shared.get(SHEAR).unwrap().value / serial.get(SHEAR).unwrap().value - 1.0).abs() < 1e-5);
    }
}

#[test]
fn a_rank_designs_the_mesh_of_its_point_as_the_leader_would() {
    let open =
        couette().set_all([("space.x", "{ from = 0, to = 1 }"), ("velocity", "{ reduced = 1 }")]).unwrap();
    let options = over(&["delta=1,5,20"]);
    let serial = rarefy::sweep(&open, &options).unwrap();
    let apart =
        with_ranks(3, |ranks, _| rarefy::sweep(&open, &options.clone().machine(ranks.clone())).unwrap());
    assert!(serial.points().iter().all(|point| point.failure.is_none()));
    assert_eq!(timeless(&apart), timeless(&serial));
}

#[test]
fn a_stopped_sweep_keeps_its_points_on_threads_and_on_ranks() {
    let whole = rarefy::sweep(&couette(), &over(&["delta=linspace(1, 12, 12)"])).unwrap();
    for ranks in [1, 2] {
        let folder = tempfile::tempdir().unwrap();
        // The last point takes far longer than any test waits.
        let endless = couette().set_all([("time", "{ end = 'if(delta > 12, 1e6, 0.1)' }")]).unwrap();
        let options = over(&["delta=1,2,3,13"]).folder(folder.path());
        let stop = |progress: rarefy::SweepProgress| {
            if progress.finished == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let stopped = with_ranks(ranks, |machine, _| {
            rarefy::sweep_with(&endless, &options.machine(machine.clone()), stop)
        });
        assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(std::fs::read_to_string(folder.path().join("sweep.csv")).unwrap().lines().count(), 4);

        let again = |case: &Case, list| {
            rarefy::sweep(case, &over(&[list]).folder(folder.path()).resume(true)).unwrap()
        };
        assert_eq!(again(&endless, "delta=4,3,2,1").resumed(), 3);
        // No point of another case is taken for one of this.
        let other = again(&couette(), "delta=linspace(1, 12, 12)");
        assert_eq!((other.resumed(), timeless(&other)), (0, timeless(&whole)));
        assert_eq!(again(&endless, "delta=1,4").resumed(), 2);
    }
}

#[test]
fn a_point_is_solved_again_when_its_files_or_its_gas_have_changed() {
    let folder = tempfile::tempdir().unwrap();
    let options = over(&["time.end=0.001,0.002"]).folder(folder.path().join("out")).resume(true);
    let resumed = |case: Case| rarefy::sweep(&case, &options).unwrap().resumed();

    let with_gas =
        |rho| Case::load("density-wave").unwrap().with_initial(|_| State::new(rho, [0.0; 3], 1.0)).unwrap();
    assert_eq!([1.0, 1.0, 2.0].map(|rho| resumed(with_gas(rho))), [0, 2, 0]);

    let file = folder.path().join("wedge.csv");
    let with_tip = |tip: f64| {
        std::fs::write(&file, format!("x,y\n0.3,0.3\n0.7,0.3\n0.5,{tip}\n")).unwrap();
        let body = format!("{{ file = '{}', T = 1 }}", file.display());
        Case::load_with("cavity", [("body.wedge", &*body), ("space.x.cells", "8"), ("space.y.cells", "8")])
            .unwrap()
    };
    assert_eq!([0.6, 0.6, 0.7].map(|tip| resumed(with_tip(tip))), [0, 2, 0]);
}

#[test]
fn what_can_give_no_table_is_refused_before_anything_runs() {
    let folder = tempfile::tempdir().unwrap();
    let spare = Case::from_toml(&format!("parameters.spare = 1\n{}", couette().to_toml())).unwrap();
    for (case, lists, words) in [
        (couette(), &["colision.epsilon=1,2"][..], "collision"),
        (couette(), &["detla=1,2"], "delta"),
        (couette(), &["delta=1,2*delta"], "depends on itself"),
        (couette(), &["delta=1,2", "parameters.delta=3"], "twice"),
        (couette(), &["delta=linspace(1, 2, 101)", "time.steady=geomspace(1e-6, 1e-3, 100)"], "10100"),
        (spare, &["spare=1,2"], "all give one case"),
        (
            couette(),
            &["collision.omega=0.5,1", "collision.frequency=1,2"],
            "collision.omega all give one case",
        ),
        (couette().set("output.results", "wall.x_lower.shear").unwrap(), &["delta=1,2"], "output.results"),
    ] {
        let options = over(lists).folder(folder.path().join("out"));
        let error = rarefy::sweep_with(&case, &options, |_| panic!("{lists:?} has started")).unwrap_err();
        assert!(
            error.kind() == ErrorKind::BadInput && error.report(false).contains(words),
            "{}",
            error.report(false)
        );
        assert!(!folder.path().join("out").exists());
    }
}
