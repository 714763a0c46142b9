//! Built-in cases, the exact Euler limit, centre lines and the observer of a run.

use std::fs;
use std::ops::ControlFlow;

use rarefy::{Case, ErrorKind, Run, Simulation, builtin_cases, exact_euler};

#[test]
fn every_case_file_is_built_in_and_valid() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    assert_eq!(files.count(), builtin_cases().len());
    for case in builtin_cases() {
        assert!(case.text().starts_with("# ") && case.summary().ends_with('.'), "{}", case.name());
        Case::load(case.name()).unwrap();
    }
}

#[test]
fn the_exact_solution_follows_the_jump() {
    let shifted = [("initial.rho", "if(x < 0.4, 1, 0.125)"), ("initial.T", "if(x < 0.4, 1, 0.25)")];
    let case = Case::load_with("sod", shifted).unwrap();
    assert_eq!(exact_euler(&case, 0.0).unwrap()["rho"][39..41], [1.0, 0.125]);
    // The contact is at 0.4 + 0.722148 × 0.15 = 0.508.
    let exact = exact_euler(&case, 0.15).unwrap();
    assert!((exact["rho"][50] - 0.583068).abs() < 1e-6 && (exact["rho"][51] - 0.205053).abs() < 1e-6);
}

#[test]
fn there_is_an_exact_solution_only_where_it_holds() {
    let holds = |key, value| exact_euler(&Case::load_with("sod", [(key, value)]).unwrap(), 0.15).is_some();
    assert!(holds("boundary.x", "specular"));
    assert!(holds("boundary.x_lower", "{ type = 'wall', T = 1 }"));
    assert!(holds("boundary.x_upper", "{ type = 'inflow', rho = 0.125, T = 0.25 }"));
    assert!(!holds("boundary.x", "periodic"));
    assert!(!holds("boundary.x_lower", "{ type = 'wall', T = 2 }"));
    assert!(!holds("force.x", "1"));
    assert!(!holds("collision.model", "none"));
    assert!(!holds("initial.ux", "x"));
    assert!(!holds("initial.ux", "3"), "the shock has left the tube");
    assert!(exact_euler(&Case::load("sod").unwrap(), -0.1).is_none());
    assert!(exact_euler(&Case::load("shock-bubble").unwrap(), 0.1).is_none());
}

#[test]
fn centre_lines_pass_through_the_middle_of_odd_and_even_axes() {
    let plane = [("space.x.cells", "5"), ("space.y.cells", "4"), ("initial.rho", "5 + x + 2*y")];
    let fields = Simulation::new(&Case::load_with("shock-bubble", plane).unwrap()).unwrap().fields();
    for (axis, expected) in [(0, &[3.5, 4.5, 5.5, 6.5, 7.5][..]), (1, &[4.0, 5.0, 6.0, 7.0])] {
        let line = fields.centre_line("rho", axis).unwrap();
        assert_eq!(line.len(), expected.len());
        assert!(line.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-10), "{line:?}");
    }
    assert_eq!((fields.centre_line("rho", 2), fields.centre_line("mass", 0)), (None, None));
}

#[test]
fn an_observer_sees_the_frames_and_can_stop_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let case = Case::load_with("sod", [("output.times", "[0, 0.01, 0.1]")]).unwrap();
    let mut simulation = Simulation::new(&case).unwrap();
    let mut times = Vec::new();
    let stopped = Run::new(folder.path()).solve_with(&mut simulation, |progress| {
        times.extend(progress.frame().map(|frame| frame.time()));
        if progress.simulation().time() > 0.02 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(times, [0.0, 0.01]);
    let history = fs::read_to_string(folder.path().join("history.csv")).unwrap();
    assert_eq!(history.lines().count() as u64, 2 + simulation.summary().steps);
    assert!(folder.path().join("frame_0001.csv").exists() && !folder.path().join("final.csv").exists());
}
