//! What the Boltzmann operator refuses, what it warns of, and that it works with threads and checkpoints.

use rarefy::{Case, ErrorKind, Options, Simulation, solve};

fn sod(overrides: &[(&str, &str)]) -> rarefy::Result<Case> {
    Case::load_with("sod-boltzmann", overrides.iter().copied())
}

#[test]
fn grids_that_it_cannot_use_are_refused_with_one_that_works() {
    for (name, key) in
        [("couette", "velocity.x.rule"), ("shock-structure", "velocity.reduced"), ("sod", "velocity.y")]
    {
        let model = ("collision", "{ model = 'boltzmann', epsilon = 1 }");
        let error = Case::load_with(name, [model]).unwrap_err();
        assert!(error.to_string().contains(key), "{error}");
        let text = error.to_string();
        let help = text.split_once("help: ").unwrap().1;
        let grid = &help[help.find('{').unwrap()..=help.find('}').unwrap()];
        let mended = Case::load_with(name, [model, ("velocity", grid), ("time", "{ end = 0 }")]).unwrap();
        assert_eq!(Simulation::new(&mended).unwrap().take_warnings(), [""; 0], "{name}");
    }
}

#[test]
fn keys_that_do_not_suit_it_are_named() {
    for (key, value) in [
        ("collision.omega", "0.7"),
        ("collision.omega", "1.2"),
        ("collision.frequency", "1"),
        ("collision.prandtl", "0.7"),
        ("collision.directions", "1"),
        ("velocity.dimensions", "1"),
    ] {
        let error = sod(&[(key, value)]).unwrap_err();
        assert!(error.kind() == ErrorKind::BadInput && error.to_string().contains(key), "{error}");
    }
}

#[test]
fn a_case_too_large_for_memory_is_refused_before_it_starts() {
    let huge = sod(&[("velocity.dimensions", "3"), ("space.x.cells", "400000")]).unwrap();
    let error = Simulation::new(&huge).err().unwrap();
    assert!(error.to_string().contains("memory"), "{error}");
}

#[test]
fn a_narrow_grid_gets_a_warning_with_the_error_of_its_viscosity() {
    let text = "
        space = { x = { from = 0, to = 4, cells = 16 }, scheme = 'upwind5' }
        velocity = { x = { from = -5, to = 5, nodes = 16 }, y = { from = -5, to = 5, nodes = 16 } }
        collision = { model = 'boltzmann', epsilon = 0.02 }
        initial = { rho = 1, T = 1, uy = '1e-4*sin(pi*x/2)' }
        boundary.x = 'periodic'
        time.end = 1";
    let mut simulation = solve(&Case::from_toml(text).unwrap()).unwrap();
    let before = simulation.fields()["uy"][4];
    simulation.advance_to(2.0).unwrap();
    let viscosity = (before / simulation.fields()["uy"][4]).ln() / std::f64::consts::FRAC_PI_2.powi(2);
    let warnings = simulation.take_warnings();
    let expected = warnings[0].split_once("errors of ").unwrap().1.split_once('%').unwrap().0;
    let measured = 100.0 * (viscosity / 0.02 - 1.0);
    // The warning has the worse of a shear and a compression.
    assert!(
        measured > 5.0 && (1.0..2.0).contains(&(1.02 * expected.parse::<f64>().unwrap() / measured)),
        "{measured}: {warnings:?}"
    );
}

#[test]
fn threads_and_a_checkpoint_leave_every_bit_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.rarefy");
    for epsilon in ["1e-2", "1e-6"] {
        let case =
            sod(&[("collision.epsilon", epsilon), ("time.end", "0.02"), ("space.x.cells", "99")]).unwrap();
        let mut serial = Simulation::with_options(&case, &Options::new().threads(1)).unwrap();
        (0..3).for_each(|_| serial.step().unwrap());
        serial.save(&path).unwrap();
        serial.run().unwrap();
        let mut shared = Simulation::resume_with_options(&case, &path, &Options::new().threads(3)).unwrap();
        shared.run().unwrap();
        assert_eq!(shared.distribution(), serial.distribution(), "ε = {epsilon}");
    }
}
