//! The verdict of marching on the steady state.

use rarefy::{Case, Simulation, solve};

/// Heat conduction between two plates, near the fluid limit.
const PLATES: &str = r#"
space.x = { from = 0, to = 1, cells = 24 }
velocity.reduced = 2
collision.epsilon = 1e-4
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "wall", T = 0.99 }, x_upper = { type = "wall", T = 1.01 } }
time = { end = 1e5, steady = 1e-5 }
"#;

fn plates(overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(PLATES, overrides.iter().copied()).unwrap()
}

/// A run that must settle, and have nothing to warn of.
#[track_caller]
fn settled(case: &Case) -> Simulation {
    let mut simulation = solve(case).unwrap();
    assert_eq!(simulation.take_warnings(), [""; 0]);
    assert_eq!(simulation.summary().steady, Some(true));
    simulation
}

#[test]
fn slow_conduction_goes_on_until_fouriers_law_holds() {
    let summary = settled(&plates(&[])).summary();
    let fourier = 2.5 * 1e-4 * 0.02;
    for (wall, sign) in summary.walls.iter().zip([1.0, -1.0]) {
        assert!((sign * wall.heat_flux / fourier - 1.0).abs() < 5e-3, "{wall:?}");
    }
}

#[test]
fn a_small_residual_is_no_steady_state() {
    // Conduction takes a time of 1e5, and the residual is below its tolerance from t = 218 on.
    let slower = [
        ("space.x.cells", "32"),
        ("collision.epsilon", "1e-6"),
        ("boundary.x_lower.T", "1"),
        ("time.end", "400"),
    ];
    let mut simulation = solve(&plates(&slower)).unwrap();
    let summary = simulation.summary();
    assert!(summary.residual.unwrap() < 1e-5);
    assert_eq!((summary.steady, summary.time, summary.change_to_come), (Some(false), 400.0, Some(1.0)));
    let warning = simulation.take_warnings().remove(0);
    assert!(warning.contains("up to all of") && warning.contains("time.method = \"steady\""), "{warning}");
}

#[test]
fn the_unit_of_length_does_not_matter() {
    let flux = |length: f64| {
        let case = plates(&[("space.x.cells", "8"), ("time.steady", "1e-2")]);
        let scaled =
            [("space.x.to", length), ("collision.epsilon", 0.1 * length), ("time.end", 1e3 * length)];
        let summary = settled(&case.set_all(scaled).unwrap()).summary();
        (summary.time / length, summary.walls[0].heat_flux)
    };
    let [short, long] = [1.0, 1e6].map(flux);
    assert!((long.0 / short.0 - 1.0).abs() < 0.02 && (long.1 / short.1 - 1.0).abs() < 1e-3);
}

#[test]
fn a_fast_decay_does_not_hide_a_slow_one() {
    // The bump is gone by t = 10, and the walls take a time of 1000 to warm the gas.
    let overrides = [
        ("space.x.cells", "6"),
        ("collision.epsilon", "0.3"),
        ("initial.rho", "1 + 0.1*cos(pi*x)"),
        ("boundary.x", "{ type = 'wall', T = 1.01, accommodation = 1e-3 }"),
        ("time.steady", "1e-4"),
    ];
    let fields = settled(&plates(&overrides)).fields();
    assert!(fields["T"].iter().all(|temperature| (temperature - 1.01).abs() < 2e-4), "{:?}", &fields["T"]);
}

#[test]
fn a_sound_wave_has_died_away_when_the_gas_is_called_uniform() {
    let overrides = [
        ("space.x.cells", "12"),
        ("collision.epsilon", "1e-2"),
        ("initial.ux", "1e-6*sin(pi*x)"),
        ("boundary.x", "specular"),
    ];
    let fields = settled(&plates(&overrides)).fields();
    let flat = |name: &str| fields[name].iter().all(|value| (value - fields[name][0]).abs() < 2e-9);
    assert!(flat("rho") && flat("ux") && flat("T") && fields.time() < 500.0);
}

#[test]
fn a_gas_at_rest_is_steady_at_once() {
    let overrides = [("boundary.x", "{ type = 'wall', T = 1 }"), ("collision.epsilon", "1e-9")];
    assert_eq!(settled(&plates(&overrides)).summary().steps, 1);
}

#[test]
fn the_heat_of_shearing_settles_although_it_is_small_beside_the_shear() {
    let overrides = [("space.x.cells", "12"), ("initial.T", "1.001"), ("time.steady", "1e-3")];
    let wall = &settled(&Case::load_with("couette", overrides).unwrap()).summary().walls[0];
    // Each plate takes half of the work τΔU.
    assert!((wall.heat_flux / (0.01 * wall.shear[1]) - 1.0).abs() < 0.02, "{wall:?}");
}

#[test]
fn a_resumed_march_settles_at_the_same_step() {
    let case = plates(&[("space.x.cells", "8"), ("collision.epsilon", "0.01"), ("time.steady", "1e-3")]);
    let whole = solve(&case).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    for steps in [whole.summary().steps - 20, whole.summary().steps] {
        let mut first = Simulation::new(&case).unwrap();
        (0..steps).for_each(|_| first.step().unwrap());
        first.save(&path).unwrap();
        let mut second = Simulation::resume(&case, &path).unwrap();
        second.run().unwrap();
        assert!(second.fields() == whole.fields());
    }
}
