//! Axisymmetric flows with the rest of the product: threads, checkpoints, f itself, studies and refusals.

use rarefy::{Case, ErrorKind, Options, Simulation};

const CAN: &str = r#"
space.geometry = "axisymmetric"
space.x = { from = 0, to = 1, cells = 6 }
space.y = { from = 0, to = 1, cells = 8 }
collision.epsilon = 0.01
initial = { rho = "1 + 0.3*x*y^2", uz = "0.4*y", T = 1 }
boundary = { x = "specular", y = { type = "wall", uz = 0.4 } }
time.end = 0.1
"#;

fn can(overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(CAN, overrides.iter().copied()).unwrap()
}

fn finished(case: &Case, threads: usize) -> Simulation {
    let mut simulation = Simulation::with_options(case, &Options::new().threads(threads)).unwrap();
    simulation.run().unwrap();
    simulation
}

#[test]
fn threads_and_the_saved_case_give_the_same_bits() {
    let serial = finished(&can(&[]), 1);
    let saved = Case::from_toml(&serial.case().to_toml()).unwrap();
    assert!(serial.distribution() == finished(&saved, 3).distribution());
}

#[test]
fn totals_are_for_the_whole_revolution() {
    let record = Simulation::new(&can(&[("initial.rho", "2"), ("initial.ux", "0.5")])).unwrap().record();
    assert!((record.mass / std::f64::consts::TAU - 1.0).abs() < 1e-14);
    assert!((record.momentum[0] / record.mass - 0.5).abs() < 1e-14);
    assert_eq!(record.momentum[1..], [0.0; 2]);
}

#[test]
fn the_distribution_is_indexed_by_vx_angle_and_speed() {
    let grid = "{ x = { from = -7, to = 7, nodes = 24 }, angle.nodes = 16, speed.nodes = 8 }";
    let mut simulation = Simulation::new(&can(&[("velocity", grid)])).unwrap();
    let [vx, angle, speed] = [0, 1, 2].map(|axis| simulation.velocities(axis).to_vec());
    let mut f = simulation.distribution();
    for (index, value) in f.indexed_iter_mut() {
        let (sine, cosine) = angle[index[3]].sin_cos();
        let c = [vx[index[2]] - 0.1, speed[index[4]] * cosine - 0.2, speed[index[4]] * sine - 0.3];
        *value = (-0.5 * c.iter().map(|c| c * c).sum::<f64>()).exp() / std::f64::consts::TAU.powf(1.5);
    }
    simulation.set_distribution(f.view()).unwrap();
    let fields = simulation.fields();
    for (name, value) in [("rho", 1.0), ("ux", 0.1), ("uy", 0.2), ("uz", 0.3), ("T", 1.0)] {
        assert!((fields[name][11] - value).abs() < 1e-8, "{name}");
    }
}

#[test]
fn a_grid_that_cannot_carry_the_gas_is_refused_with_one_that_can() {
    let grid = "{ x = { from = -7, to = 7, nodes = 24 }, angle.nodes = 8, speed.nodes = 4 }";
    let case = can(&[("velocity", grid), ("initial.uz", "5*y")]);
    let error = Simulation::new(&case).err().unwrap();
    assert_eq!(error.key(), Some("velocity.speed"));
    let report = error.report(false);
    let (_, advice) = report.split_once("set angle").unwrap();
    let advice = advice.replace('\n', " ");
    let tables: Vec<&str> = advice.split(['{', '}']).skip(1).step_by(2).collect();
    let keys = ["velocity.angle", "velocity.speed"]
        .into_iter()
        .zip(tables.iter().map(|table| format!("{{{table}}}")));
    assert!(Simulation::new(&case.set_all(keys).unwrap()).is_ok());
}

#[test]
fn the_euler_solver_refuses_it_by_name() {
    let error = rarefy::euler(&can(&[])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert_eq!(error.key(), Some("space.geometry"));
    assert!(rarefy::exact_euler(&can(&[]), 0.1).is_none());
}

#[test]
fn a_centrifuge_knows_the_error_of_its_angles() {
    let centrifuge = [
        ("space.x.cells", "1"),
        ("space.y.cells", "32"),
        ("collision.epsilon", "0.05"),
        ("boundary.y.uz", "2"),
        ("time", "{ steady = 1e-6 }"),
    ];
    let fitted = finished(&can(&centrifuge), 1);
    let coarse = finished(&fitted.case().set("velocity.angle.nodes", 20).unwrap(), 1);
    // The exact state turns rigidly, at the temperature of the wall.
    let error = |simulation: &Simulation| (simulation.fields()["T"][0] - 1.0).abs();
    assert!(error(&fitted) < 0.012, "{}", error(&fitted));
    let ratio = coarse.accuracy().velocity / error(&coarse);
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
}
