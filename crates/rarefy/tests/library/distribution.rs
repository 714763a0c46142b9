//! Setting f, and reading its rate of change.

use ndarray::{ArrayD, Axis};
use rarefy::{Case, ErrorKind, Simulation};

fn sod(overrides: &[(&str, &str)]) -> Simulation {
    let coarse = [("space.x.cells", "20"), ("velocity.x.nodes", "45"), ("time.method", "auto")];
    Simulation::new(&Case::load_with("sod", coarse.iter().chain(overrides).copied()).unwrap()).unwrap()
}

fn distance(a: &ArrayD<f64>, b: &ArrayD<f64>) -> f64 {
    (a - b).iter().map(|difference| difference.abs()).sum()
}

#[test]
fn a_run_from_a_set_distribution_is_the_run_that_starts_there() {
    let hot = [("initial.T", "if(x < 0.5, 2, 3)"), ("initial.ux", "0.5")];
    let (mut direct, mut set) = (sod(&hot), sod(&[]));
    set.set_distribution(direct.distribution().view()).unwrap();
    assert!((set.record().energy - direct.record().energy).abs() < 1e-13);
    assert!((set.summary().step / direct.summary().step - 1.0).abs() < 1e-9);
    assert_eq!(set.summary().drift.energy, 0.0);
    direct.run().unwrap();
    set.run().unwrap();
    assert!(distance(&set.distribution(), &direct.distribution()) < 1e-9);
}

#[test]
fn reduced_dimensions_keep_their_temperature() {
    let mut simulation = sod(&[("velocity.reduced", "2")]);
    // The resolved dimension gets T = 2, in a view that runs backwards through memory.
    let hot = 3.0 * sod(&[("initial.T", "2")]).distribution();
    let mut mirrored = hot.view();
    mirrored.invert_axis(Axis(0));
    simulation.set_distribution(mirrored).unwrap();
    let fields = simulation.fields();
    for (cell, rho, kept) in [(0, 0.375, 1.0), (19, 3.0, 0.25)] {
        assert!((fields["rho"][cell] - rho).abs() < 1e-12);
        assert!((fields["T"][cell] - (2.0 + 2.0 * kept) / 3.0).abs() < 1e-12);
    }
}

#[test]
fn what_is_not_a_gas_is_refused_and_changes_nothing() {
    let mut simulation = sod(&[]);
    let (good, record) = (simulation.distribution(), simulation.record());
    let with_cell = |value: fn(usize) -> f64| {
        let mut f = good.clone();
        (0..45).for_each(|node| f[[3, node]] = value(node));
        f
    };
    for (f, expected) in [
        (good.t().to_owned(), "[20, 45]"),
        (with_cell(|_| 0.0), "x = 0.175"),
        (with_cell(|_| -1.0), "x = 0.175"),
        (with_cell(|node| if node == 7 { f64::NAN } else { 1.0 }), "x = 0.175"),
        (with_cell(|node| if node == 7 { f64::INFINITY } else { 1.0 }), "x = 0.175"),
        (with_cell(|node| f64::from(node == 0 || node == 44)), "x = 0.175"),
    ] {
        let error = simulation.set_distribution(f.view()).unwrap_err();
        assert!(error.kind() == ErrorKind::BadInput && error.to_string().contains(expected), "{error}");
        assert!(simulation.distribution() == good && simulation.record().mass == record.mass);
    }
}

#[test]
fn the_slope_is_that_of_a_forward_euler_step() {
    let mut simulation = sod(&[("collision.epsilon", "0.1"), ("time.method", "fe"), ("time.step", "1e-4")]);
    simulation.step().unwrap();
    let expected = simulation.distribution() + 1e-4 * simulation.slope();
    assert_eq!(simulation.summary().rhs_evaluations, 1);
    simulation.step().unwrap();
    assert!(distance(&simulation.distribution(), &expected) < 1e-13);
}
