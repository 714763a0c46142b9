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

#[test]
fn a_fitted_grid_keeps_an_atmosphere_at_rest_and_a_coarse_one_gets_advice_that_does() {
    let text = "
        space.x = { from = 0, to = 1, cells = 32 }
        collision = { model = 'boltzmann', epsilon = 0.01 }
        initial = { rho = 'exp(-6*x)', T = 1 }
        boundary.x = 'specular'
        force.x = -6
        time.end = 0.3";
    let outcome = |case: &Case| {
        let mut simulation = solve(case).unwrap();
        let error = simulation.fields()["T"].iter().fold(0.0, |most, t| (t - 1.0).abs().max(most));
        (error, simulation.take_typed_warnings())
    };
    let fitted = Case::from_toml(text).unwrap();
    let axis = "{ from = -7.2, to = 7.2, nodes = 24 }";
    let coarse = fitted.set("velocity", format!("{{ x = {axis}, y = {axis} }}")).unwrap();
    let (error, warnings) = outcome(&coarse);
    assert!(error > 0.05 && warnings.len() == 1, "{error}: {warnings:?}");
    let advised = coarse.set_all(warnings[0].overrides()).unwrap();
    for (error, warnings) in [fitted, advised].iter().map(outcome) {
        assert!(error < 0.01 && warnings.is_empty(), "{error}: {warnings:?}");
    }
}

#[test]
fn a_fitted_grid_conducts_heat_in_a_gas_far_from_its_middle() {
    for speed in [1.0, 2.5, 4.0, 7.0] {
        let stream = format!("{{ rho = 1, T = 1, ux = {speed} }}");
        let against_mirror = sod(&[("initial", &stream), ("boundary.x_upper", "specular")]).unwrap();
        assert_eq!(rarefy::plan(&against_mirror).unwrap().warnings, [""; 0], "{speed}");
    }
}
