//! Fitted velocity grids, and the warnings for a gas that outgrows its grid.

use rarefy::{Case, ErrorKind, Simulation, builtin_cases, exact_euler, solve};

type Overrides<'a> = &'a [(&'a str, &'a str)];

const WALL: &str = r#"{ type = "wall", T = 1 }"#;

/// A built-in case with a planned method.
fn planned(name: &str, overrides: Overrides) -> Case {
    Case::load_with(name, [("time.method", "auto")]).unwrap().set_all(overrides.iter().copied()).unwrap()
}

/// The same without its velocity grid.
fn fitted(name: &str, overrides: Overrides) -> Case {
    planned(name, overrides).set("velocity", "{}").unwrap()
}

fn nodes(case: &Case, axis: usize) -> Vec<f64> {
    Simulation::new(case).unwrap().velocities(axis).to_vec()
}

fn is_symmetric(nodes: &[f64]) -> bool {
    nodes.iter().zip(nodes.iter().rev()).all(|(a, b)| *a == -b)
}

/// A run that has to finish without a warning.
fn solve_quietly(case: &Case) -> Simulation {
    let mut simulation = solve(case).unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
    assert_eq!(simulation.take_warnings(), [""; 0], "{}", simulation.case().to_toml());
    simulation
}

fn mean_difference(a: &rarefy::Fields, b: &rarefy::Fields, name: &str) -> f64 {
    a[name].iter().zip(b[name].iter()).map(|(a, b)| (a - b).abs()).sum::<f64>() / a[name].len() as f64
}

#[test]
fn sod_is_as_accurate_as_on_the_grid_of_the_paper() {
    // One step for all grids, so that only the error in velocity is left.
    for (epsilon, step) in [("1", "1e-3"), ("0.1", "1e-3"), ("1e-2", "1e-3"), ("1e-3", "5e-4")] {
        let set = [("collision.epsilon", epsilon), ("time.method", "rk4"), ("time.step", step)];
        let paper = planned("sod", &set);
        let reference = solve_quietly(&paper.set("velocity.x.nodes", 480).unwrap()).fields();
        let error = |case: &Case| mean_difference(&solve_quietly(case).fields(), &reference, "rho");
        let (paper, fitted) = (error(&paper), error(&fitted("sod", &set)));
        // The error in space is hundreds of times 2e-5.
        assert!(fitted <= paper.max(2e-5), "ε = {epsilon}: {fitted:e} against {paper:e}");
    }
    for epsilon in ["1e-4", "1e-5", "1e-8", "1e-12"] {
        let set = [("collision.epsilon", epsilon)];
        let exact = exact_euler(&planned("sod", &set), 0.15).unwrap();
        let error = |case: &Case| mean_difference(&solve_quietly(case).fields(), &exact, "rho");
        let (paper, fitted) = (error(&planned("sod", &set)), error(&fitted("sod", &set)));
        assert!(fitted <= 1.05 * paper, "ε = {epsilon}: {fitted:e} against {paper:e}");
    }
}

#[test]
fn the_bubble_needs_a_third_of_the_nodes_of_the_paper() {
    let coarse = [("space.x.cells", "100"), ("space.y.cells", "13")];
    for cells in [&coarse[..], &[]] {
        let case = fitted("shock-bubble", cells);
        assert!(nodes(&case, 0).len() * nodes(&case, 1).len() <= 300 && is_symmetric(&nodes(&case, 1)));
    }
    let paper = solve_quietly(&planned("shock-bubble", &coarse)).fields();
    let small = solve_quietly(&fitted("shock-bubble", &coarse)).fields();
    let mean = paper["rho"].iter().sum::<f64>() / paper["rho"].len() as f64;
    let difference = mean_difference(&paper, &small, "rho") / mean;
    assert!(difference < 0.005, "{difference}");
}

#[test]
fn hard_flows_stay_on_their_grids() {
    let flows = [
        ["if(x < 0.5, 1, 1e-6)", "0", "1", "0.15"],
        ["1", "0", "if(x < 0.5, 1000, 1)", "0.005"],
        ["1", "if(x < 0.5, -2, 2)", "1", "0.1"],
        ["1", "if(x < 0.5, 10, -10)*sqrt(3)", "1", "0.01"],
    ];
    for [rho, ux, temperature, end] in flows {
        for epsilon in ["1e-2", "1e-8"] {
            let set = [
                ("boundary.x", "periodic"),
                ("space.x.cells", "50"),
                ("collision.epsilon", epsilon),
                ("initial.rho", rho),
                ("initial.ux", ux),
                ("initial.T", temperature),
                ("time.end", end),
            ];
            let drift = solve_quietly(&fitted("sod", &set)).summary().drift;
            assert!(drift.mass.abs() < 1e-12 && drift.energy.abs() < 1e-12, "{set:?}: {drift:?}");
        }
    }
}

#[test]
fn the_grid_has_room_for_what_a_force_does() {
    let uniform = [("initial.rho", "1"), ("initial.T", "1"), ("space.x.cells", "16"), ("time.end", "2")];
    let falling = fitted("sod", &uniform).set_all([("force.x", "3"), ("collision.epsilon", "0.01")]).unwrap();
    let fields = solve_quietly(&falling.set("boundary.x", "periodic").unwrap()).fields();
    assert!((fields["ux"][0] - 6.0).abs() < 1e-9 && (fields["T"][0] - 1.0).abs() < 1e-3);
    solve_quietly(&falling.set("boundary.x", "specular").unwrap());
}

#[test]
fn the_written_case_repeats_the_run() {
    let first = solve_quietly(&fitted("sod", &[]));
    let text = first.case().to_toml();
    assert!(text.contains("nodes"), "{text}");
    assert_eq!(solve_quietly(&Case::from_toml(&text).unwrap()).distribution(), first.distribution());
}

#[test]
fn the_unit_of_density_does_not_change_the_grid() {
    for epsilon in ["1", "1e-5"] {
        let grid = |unit: &str| {
            let rho = format!("{unit}*if(x < 0.5, 1, 0.125)");
            let set = [("initial.rho", &*rho), ("collision.epsilon", epsilon), ("boundary.x", "periodic")];
            nodes(&fitted("sod", &set), 0)
        };
        assert_eq!(grid("1e20"), grid("1"));
        assert_eq!(grid("3e-20"), grid("1"));
    }
}

#[test]
fn mirrored_data_give_a_mirrored_grid() {
    let mirrored = [("initial.rho", "if(x > 0.5, 1, 0.125)"), ("initial.T", "if(x > 0.5, 1, 0.25)")];
    let grid = nodes(&fitted("sod", &[("initial.ux", "2")]), 0);
    let image = nodes(&fitted("sod", &mirrored).set("initial.ux", -2).unwrap(), 0);
    assert!(!is_symmetric(&grid) && grid.len() == image.len());
    assert!(grid.iter().zip(image.iter().rev()).all(|(a, b)| (a + b).abs() < 1e-12));

    let even = [("initial.rho", "2 + cos(2*pi*x)"), ("initial.ux", "sin(2*pi*x)"), ("initial.T", "1")];
    assert!(is_symmetric(&nodes(&fitted("sod", &even), 0)));
}

#[test]
fn a_stream_against_a_mirror_gets_a_symmetric_grid_that_holds_the_shock() {
    let stream =
        [("initial.rho", "1"), ("initial.ux", "5"), ("initial.T", "1"), ("boundary.x_upper", "specular")];
    let simulation = solve_quietly(&fitted("sod", &stream).set("time.end", 0.05).unwrap());
    assert!(is_symmetric(simulation.velocities(0)));
    assert!(simulation.fields()["T"][90] > 25.0);
}

#[test]
fn a_mild_flow_between_walls_gets_hermite_rules() {
    let set = [
        ("space.x.cells", "4"),
        ("space.y.cells", "8"),
        ("initial", "{ rho = 1, T = 1 }"),
        ("boundary.x", "periodic"),
        ("boundary.y", WALL),
        ("collision.epsilon", "0.5"),
        ("force.x", "0.01"),
    ];
    let text = solve_quietly(&fitted("shock-bubble", &set)).case().to_toml();
    assert!(text.contains(r#"x = { rule = "gauss-hermite""#), "{text}");
    assert!(text.contains(r#"y = { rule = "half-range-hermite""#), "{text}");
}

#[test]
fn data_that_no_grid_of_sane_size_holds_are_refused() {
    for (key, value) in [("initial.T", "if(x < 0.5, 1e12, 1)"), ("initial.ux", "1e30"), ("force.x", "1e300")]
    {
        let error = Simulation::new(&fitted("sod", &[(key, value)])).err().unwrap();
        assert!(
            error.kind() == ErrorKind::BadInput && error.to_string().contains("cannot be fitted"),
            "{error}"
        );
    }
}

/// Runs a case that has to warn exactly once, and returns the warning.
fn only_warning(case: &Case) -> rarefy::Warning {
    let mut warnings = solve(case).unwrap().take_typed_warnings();
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    let warning = warnings.remove(0);
    assert!(warning.message.contains("at t = ") && warning.message.contains("and x = "), "{warning}");
    warning
}

#[test]
fn reaching_the_edge_is_reported_once_with_a_fix_that_works() {
    let case = planned("sod", &[("velocity.x", "{ from = -6, to = 3.6, nodes = 48 }")]);
    let warning = only_warning(&case);
    assert!(warning.message.contains("upper edge of velocity.x"), "{warning}");
    solve_quietly(&case.set_all(warning.overrides()).unwrap());
}

#[test]
fn cooling_below_the_spacing_is_reported_once_with_a_fix_that_works() {
    let parting =
        [("initial", r#"{ rho = 1, T = 1, ux = "if(x < 0.5, -0.8, 0.8)" }"#), ("velocity.x.nodes", "18")];
    let case = planned("sod", &parting);
    let warning = only_warning(&case);
    assert_eq!(warning.code, "velocity-spacing");
    solve_quietly(&case.set_all(warning.overrides()).unwrap());
}

#[test]
fn a_hermite_rule_of_few_nodes_is_content_with_its_own_maxwellian() {
    for rule in [r#"{ rule = "gauss-hermite", nodes = 4 }"#, r#"{ rule = "half-range-hermite", nodes = 6 }"#]
    {
        let wave = r#"{ rho = "1 + 0.01*sin(2*pi*x)", T = 1 }"#;
        solve_quietly(&planned("sod", &[("velocity.x", rule), ("initial", wave)]));
    }
}

#[test]
fn the_built_in_cases_start_without_a_warning() {
    for builtin in builtin_cases() {
        let mut simulation = Simulation::new(&Case::load(builtin.name()).unwrap()).unwrap();
        simulation.step().unwrap();
        assert_eq!(simulation.take_warnings(), [""; 0], "{}", builtin.name());
    }
}

#[test]
fn one_key_of_a_fitted_axis_can_be_set_alone() {
    let nodes = |case: &Case| Simulation::new(case).unwrap().velocities(0).to_vec();
    let ends = |nodes: &[f64]| {
        [1.5 * nodes[0] - 0.5 * nodes[1], 1.5 * nodes[nodes.len() - 1] - 0.5 * nodes[nodes.len() - 2]]
    };
    let case = fitted("sod", &[]);
    let [from, to] = ends(&nodes(&case));

    let finer = nodes(&case.set("velocity.x.nodes", 134).unwrap());
    assert_eq!(finer.len(), 134);
    assert!((ends(&finer)[0] - from).abs() < 1e-9 && (ends(&finer)[1] - to).abs() < 1e-9);
    let wider = nodes(&case.set("velocity.x.to", 20).unwrap());
    assert!((ends(&wider)[0] - from).abs() < 1e-9 && (ends(&wider)[1] - 20.0).abs() < 1e-9);
    let mirrored = nodes(&case.set_all([("velocity.x.to", "20"), ("boundary.x", "specular")]).unwrap());
    assert!((ends(&mirrored)[0] + 20.0).abs() < 1e-9);
}

#[test]
fn a_key_on_a_fitted_axis_meets_the_limits_of_a_given_one() {
    let case =
        Case::load("argon-gap").unwrap().set("velocity.y.nodes", 4).and_then(|case| Simulation::new(&case));
    let error = case.err().unwrap();
    assert!(error.to_string().contains("5 nodes"), "{error}");
}
