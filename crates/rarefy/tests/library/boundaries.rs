//! Set pressures, a vacuum, adiabatic and sticking walls, and values that depend on t.

use std::f64::consts::TAU;

use rarefy::{Case, ErrorKind, Options, Simulation, euler, exact_euler, plan, solve};

const TUBE: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity.reduced = 2
collision.epsilon = 0.1
initial = { rho = 1, T = 1 }
boundary.x = "specular"
time.end = 0.25
"#;
const HERMITE: (&str, &str) = (
    "velocity",
    "{ x = { rule = 'half-range-hermite', nodes = 8 }, y = { rule = 'gauss-hermite', nodes = 4 }, reduced = 1 }",
);
const FREE: (&str, &str) = ("collision", "{ model = 'none' }");

fn tube(overrides: &[(&str, &str)]) -> rarefy::Result<Case> {
    Case::from_toml_with(TUBE, overrides.iter().copied())
}

#[track_caller]
fn solve_quietly(case: &Case) -> Simulation {
    let mut simulation = solve(case).unwrap();
    assert_eq!(simulation.take_warnings(), [""; 0]);
    simulation
}

#[track_caller]
fn assert_near(value: f64, exact: f64, share: f64) {
    assert!((value / exact - 1.0).abs() < share, "{value} against {exact}");
}

#[test]
fn a_channel_between_two_pressures_has_the_flow_of_slip_theory() {
    let delta = 1.0 / (0.02 * 2_f64.sqrt());
    let slip_flow = (delta / 6.0 + 1.016) * 0.02 / 2_f64.sqrt();
    let flows = solve_quietly(&Case::load("channel").unwrap()).summary().flows;
    assert_eq!([&flows[0].side, &flows[1].side], ["x_lower", "x_upper"]);
    assert_near(flows[1].mass, slip_flow, 0.01);
    assert_near(-flows[0].mass, flows[1].mass, 1e-6);

    // Eight cells across lose 7% of that flow, as they do when a force drives it.
    let marched = [("space.y.cells", "8"), ("space.scheme", "upwind3"), ("time", "{ end = 40 }")];
    let flows = solve_quietly(&Case::load_with("channel", marched).unwrap()).summary().flows;
    assert_near(flows[1].mass, 0.93 * slip_flow, 0.01);
}

#[test]
fn a_vessel_effuses_into_a_vacuum() {
    let vessel = [FREE, ("boundary.x_upper", "vacuum"), ("space.x.cells", "50"), ("time.end", "0.1")];
    let mass = solve_quietly(&tube(&vessel).unwrap()).record().mass;
    assert_near(1.0 - mass, 0.1 / TAU.sqrt(), 3e-3);
}

#[test]
fn the_wall_opposite_an_adiabatic_one_takes_all_the_work() {
    let couette = [
        HERMITE,
        ("boundary.x_lower", "{ type = 'wall', T = 'adiabatic' }"),
        ("boundary.x_upper", "{ type = 'wall', T = 1, uy = 0.5 }"),
        ("time.end", "50"),
    ];
    let summary = solve_quietly(&tube(&couette).unwrap()).summary();
    assert!(summary.walls[0].heat_flux.abs() < 1e-14 && summary.flows.is_empty());
    assert_near(summary.walls[1].heat_flux, 0.5 * summary.walls[0].shear[1], 1e-3);
}

#[test]
fn free_molecules_drag_on_a_plate_in_step_with_its_speed() {
    let plate = [
        HERMITE,
        FREE,
        ("boundary.x_lower", "{ type = 'wall', T = 1, uy = '0.01*sin(2*pi*t)' }"),
        ("boundary.x_upper", "{ type = 'inflow', rho = 1, T = 1 }"),
    ];
    let shear = solve_quietly(&tube(&plate).unwrap()).summary().walls[0].shear[1];
    assert_near(shear, -0.01 / TAU.sqrt(), 1e-6);
}

#[test]
fn the_flows_are_what_the_mesh_loses_through_sides_of_every_kind() {
    let overrides = [
        ("space.y", "{ from = 0, to = 0.5, cells = 6 }"),
        (
            "velocity",
            "{ x = { from = -7, to = 7, nodes = 16 }, y = { from = -7, to = 7, nodes = 16 }, reduced = 1 }",
        ),
        ("initial.rho", "1 + 0.3*sin(5*x + 7*y)"),
        ("boundary.x_lower", "{ type = 'inflow', rho = '1 + y', T = 1.2, ux = 0.3 }"),
        ("boundary.x_upper", "outflow"),
        ("boundary.y_lower", "{ type = 'wall', sticking = 0.4, ux = 0.2 }"),
        ("boundary.y_upper", "{ type = 'pressure', p = '0.8 + t' }"),
        ("time", "{ end = 1, method = 'fe', step = 1e-3 }"),
    ];
    let mut simulation = Simulation::new(&tube(&overrides).unwrap()).unwrap();
    simulation.advance_to(0.02).unwrap();
    let before = simulation.record();
    let flows = simulation.summary().flows;
    simulation.step().unwrap();
    let after = simulation.record();
    assert_near((before.mass - after.mass) / 1e-3, flows.iter().map(|flow| flow.mass).sum(), 1e-10);
    assert_near((before.energy - after.energy) / 1e-3, flows.iter().map(|flow| flow.energy).sum(), 1e-10);
}

#[test]
fn every_method_brings_a_vessel_to_the_set_pressure() {
    for method in ["rk2", "rk3", "rk4", "prk2", "prk3", "prk4", "telescopic", "imex2", "imex3", "imex4"] {
        for side in ["{ type = 'pressure', p = 1.2 }", "{ type = 'pressure', p = 1.2, T = 1 }"] {
            let epsilon = if method.starts_with("rk") { "0.3" } else { "1e-4" };
            let vessel = [
                ("space", "{ x = { from = 0, to = 1, cells = 4 }, scheme = 'upwind3' }"),
                ("velocity.x", "{ from = -6, to = 6, nodes = 16 }"),
                ("collision.epsilon", epsilon),
                ("boundary.x_upper", side),
                // Methods of second order damp the vessel's sound by only a factor of 1000 in each 1000 units of time.
                ("time.end", if method.ends_with('2') { "2000" } else { "1000" }),
                ("time.method", method),
            ];
            let simulation = solve(&tube(&vessel).unwrap()).unwrap();
            let miss = simulation.fields()["p"].iter().map(|p| (p - 1.2).abs()).fold(0.0, f64::max);
            assert!(miss < 1e-4 && simulation.summary().retries == 0, "{method}, {side}: {miss}");
        }
    }
}

#[test]
fn gas_that_cools_as_it_enters_gets_a_warning_until_it_has_a_temperature() {
    let inlet = ("boundary.x_lower", "{ type = 'pressure', p = 1.5 }");
    let case =
        tube(&[inlet, ("boundary.x_upper", "{ type = 'pressure', p = 1 }"), ("time.end", "10")]).unwrap();
    let case = case.set("collision.epsilon", 1e-3).unwrap();
    let warnings = solve(&case).unwrap().take_warnings();
    assert!(matches!(&warnings[..], [only] if only.contains("boundary.x_lower.T = 1")), "{warnings:?}");
    solve_quietly(&case.set("boundary.x_lower.T", 1).unwrap());
}

#[test]
fn the_grid_and_the_plan_allow_for_values_to_come() {
    let heated = tube(&[("boundary.x_lower", "{ type = 'wall', T = '1 + 60*t' }")]).unwrap();
    let simulation = solve_quietly(&heated);
    assert!(simulation.velocities(0)[0] < -4.0 * 16_f64.sqrt());

    let shaken = tube(&[("force.x", "1e-3*sin(2000*t)")]).unwrap();
    assert_near(plan(&shaken).unwrap().steps as f64, solve_quietly(&shaken).summary().steps as f64, 0.1);
    let warnings = solve(&shaken.set("time.step", 1e-3).unwrap()).unwrap().take_warnings();
    assert!(matches!(&warnings[..], [only] if only.contains("too long to follow")), "{warnings:?}");
}

#[test]
fn threads_and_checkpoints_change_no_bit_under_values_that_change() {
    let overrides = [
        ("space.y", "{ from = 0, to = 1, cells = 16 }"),
        (
            "velocity",
            "{ x = { from = -7, to = 7, nodes = 16 }, y = { from = -7, to = 7, nodes = 16 }, reduced = 1 }",
        ),
        ("boundary.x_lower", "{ type = 'pressure', p = '1 + y*t' }"),
        ("boundary.y_upper", "{ type = 'wall', T = 'adiabatic', ux = 'sin(9*t)' }"),
        ("force.x", "if(t < 0.05, 1, 0)"),
        ("output.times", "0.1"),
    ];
    let case = tube(&overrides).unwrap();
    let outcome = |simulation: &Simulation| {
        let summary = simulation.summary();
        (simulation.distribution(), summary.walls, summary.flows)
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("half.rarefy");
    let mut whole = Simulation::with_options(&case, &Options::new().threads(1)).unwrap();
    whole.advance_to(0.1).unwrap();
    whole.save(&path).unwrap();
    let mut resumed = Simulation::resume_with_options(&case, &path, &Options::new().threads(3)).unwrap();
    assert!(outcome(&resumed) == outcome(&whole));
    whole.run().unwrap();
    resumed.run().unwrap();
    assert!(outcome(&resumed) == outcome(&whole));
}

#[test]
fn a_value_that_goes_bad_past_the_end_stops_the_run_at_a_good_state() {
    for (key, value, named) in [
        ("boundary.x_upper", "{ type = 'pressure', p = 'if(t < 0.5, 1, -1)' }", "boundary.x_upper.p"),
        ("force.x", "sqrt(0.5 - t)", "force.x"),
    ] {
        let mut simulation = solve(&tube(&[(key, value)]).unwrap()).unwrap();
        let error = simulation.advance_to(1.0).unwrap_err();
        assert!(error.to_string().contains(named) && error.to_string().contains("t = 0.5"), "{error}");
        assert!(simulation.time() <= 0.5 && simulation.distribution().iter().all(|f| f.is_finite()));
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let wall = ("boundary.x_lower", "wall");
    let pressure = ("boundary.x_lower", "{ type = 'pressure', p = 1 }");
    type Overrides<'a> = &'a [(&'a str, &'a str)];
    let cases: [(Overrides, &str, &str); 13] = [
        (&[pressure, ("boundary.x_lower.p", "-1")], "x_lower.p", "positive"),
        (&[pressure, ("boundary.x_lower.p", "1 - 8*t")], "x_lower.p", "t = 0.125"),
        (&[pressure, ("boundary.x_lower.ux", "1")], "x_lower.ux", "across"),
        (&[pressure, ("boundary.x_lower.rho", "1")], "x_lower.rho", "does not apply"),
        (&[pressure, ("boundary.x_lower.T", "adiabatic")], "x_lower.T", "only at a wall"),
        (&[pressure, ("velocity.x", "{ rule = 'gauss-hermite', nodes = 3 }")], "velocity.x", "2 nodes"),
        (&[("boundary.x_lower", "pressure")], "x_lower.p", "missing"),
        (&[wall, ("boundary.x_lower.T", "adiabtic")], "x_lower.T", "not a temperature"),
        (&[wall, ("boundary.x_lower.sticking", "1.5")], "x_lower.sticking", "between 0 and 1"),
        (&[wall, ("boundary.x_lower.T", "1 + t"), ("time.steady", "1e-6")], "x_lower.T", "steady"),
        (&[("force.x", "t"), ("time.method", "steady")], "force.x", "steady"),
        (&[wall, ("boundary.x_lower.T", "1 + 400*t"), HERMITE], "velocity.", "at t = 0.25"),
        (&[("initial.T", "1 + t")], "initial.T", "unknown variable"),
    ];
    for (overrides, key, reason) in cases {
        let error = tube(overrides).and_then(|case| Simulation::new(&case)).err().expect(key);
        let text = error.to_string();
        assert!(error.kind() == ErrorKind::BadInput && text.contains(key) && text.contains(reason), "{text}");
    }
}

#[test]
fn euler_refuses_what_it_lacks_by_name() {
    for (key, value, named) in [
        ("boundary.x_upper", "vacuum", "type vacuum"),
        ("boundary.x_upper", "{ type = 'pressure', p = 0.5 }", "type pressure"),
        ("boundary.x_upper", "{ type = 'wall', T = 0.25, sticking = 0.5 }", "x_upper.sticking"),
        ("force.x", "t", "depends on t"),
    ] {
        let case = Case::load_with("sod", [(key, value)]).unwrap();
        assert!(euler(&case).unwrap_err().to_string().contains(named), "{named}");
        assert!(exact_euler(&case, 0.1).is_none(), "{named}");
    }
}

#[test]
fn a_saved_case_reads_back_and_a_new_type_keeps_the_temperature() {
    let overrides = [
        ("boundary.x_lower", "{ type = 'inflow', rho = 1, T = 1.5 }"),
        ("boundary.x_upper", "{ type = 'wall', T = 'adiabatic', sticking = 0.25, uy = 'sin(t)' }"),
        ("force.x", "cos(t)"),
    ];
    let retyped = [("boundary.x_lower.type", "pressure"), ("boundary.x_lower.p", "2")];
    let text = tube(&overrides).unwrap().set_all(retyped).unwrap().to_toml();
    assert!(text.contains(r#"{ type = "pressure", p = 2.0, T = 1.5 }"#), "{text}");
    assert!(text.contains(r#"T = "adiabatic""#) && text.contains("sticking = 0.25"), "{text}");
    assert_eq!(Case::from_toml(&text).unwrap().to_toml(), text);
}
