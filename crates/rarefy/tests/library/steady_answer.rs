//! The answer of the steady method depends on the case alone, and its verdict says what is unmet.

use rarefy::{Case, Fields, Simulation, plan, solve};

/// A cylinder at Mach 2, whose shock gets first order.
const CYLINDER: &str = r#"
time.method = "steady"
space.x = { from = -2.5, to = 3.5, cells = 22, spacing = "sqrt(1 + x^2)" }
space.y = { from = 0, to = 3, cells = 12, spacing = "sqrt(1 + y^2)" }
velocity = { x = { from = -8, to = 9, nodes = 16 }, y = { from = -8, to = 8, nodes = 16 }, reduced = 1 }
collision = { model = "shakhov", epsilon = 0.2, omega = 0.81 }
initial = { rho = 1, T = 1, ux = 2.582 }
boundary.x = { type = "inflow", rho = 1, T = 1, ux = 2.582 }
boundary.y_lower = "specular"
boundary.y_upper = { type = "inflow", rho = 1, T = 1, ux = 2.582 }
body.cylinder.solid = "x^2 + y^2 < 0.25"
"#;

const GAP: &str = r#"
time.method = "steady"
space.x = { from = 0, to = 1, cells = 16 }
velocity.dimensions = 3
collision.epsilon = 0.1
initial = { rho = 1, T = 1 }
boundary = { x_lower = { type = "wall", T = 1 }, x_upper = { type = "wall", T = 3 } }
"#;

const TUBE: &str = r#"
time.method = "steady"
space = { geometry = "axisymmetric", x = { from = 0, to = 2, cells = 12 }, y = { from = 0, to = 1, cells = 6 } }
collision.epsilon = 2e-4
initial = { p = 1, T = 1 }
boundary.x_lower = { type = "pressure", p = 1, T = 1 }
boundary.x_upper = { type = "pressure", p = 0.99997 }
boundary.y_upper = { type = "wall", accommodation = 0.3 }
"#;

fn case(text: &str, overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(text, overrides.iter().copied()).unwrap()
}

#[track_caller]
fn assert_same_answer(first: &Simulation, second: &Simulation) {
    let [one, other]: [Fields; 2] = [first, second].map(Simulation::fields);
    let pairs = ["rho", "ux", "T"].into_iter().flat_map(|name| one[name].iter().zip(&other[name]));
    let distance = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(distance < 2e-7, "{distance}");
    assert_eq!(first.summary().first_order_faces, second.summary().first_order_faces);
    assert!((0..3).all(|axis| first.velocities(axis) == second.velocities(axis)));
}

/// Gives up after so many cycles each time, and goes on from the checkpoint.
fn in_instalments(case: &Case, cycles: u64) -> Simulation {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    let case = case.set("time.max_cycles", cycles).unwrap();
    let mut simulation = Simulation::new(&case).unwrap();
    while simulation.run().is_err() {
        assert!(simulation.cycles() < Some(100));
        simulation.save(&path).unwrap();
        simulation = Simulation::resume(&case, &path).unwrap();
    }
    simulation.save(&path).unwrap();
    let reopened = Simulation::resume(&case, &path).unwrap();
    assert_eq!(reopened.summary(), simulation.summary());
    reopened
}

#[test]
fn a_shock_has_the_same_faces_after_any_stop_and_from_any_guess() {
    let cylinder = case(CYLINDER, &[]);
    let unbroken = solve(&cylinder).unwrap();
    assert!(unbroken.summary().first_order_faces > Some(0));
    assert_same_answer(&in_instalments(&cylinder, 6), &unbroken);
    assert_same_answer(&solve(&cylinder.set("initial", "{ rho = 0.2, T = 2 }").unwrap()).unwrap(), &unbroken);
    let mut again = Simulation::start_from(&cylinder, &unbroken).unwrap();
    again.run().unwrap();
    assert_same_answer(&again, &unbroken);
}

#[test]
fn a_closed_gap_keeps_the_mass_of_its_start_through_a_stop() {
    let gap = case(GAP, &[("boundary.x_upper.T", "0.05"), ("collision.epsilon", "50")]);
    let mut stopped = Simulation::new(&gap).unwrap();
    stopped.step().unwrap();
    let folder = tempfile::tempdir().unwrap();
    stopped.save(folder.path().join("checkpoint")).unwrap();
    let mut resumed = Simulation::resume(&gap, folder.path().join("checkpoint")).unwrap();
    resumed.run().unwrap();
    assert!((resumed.record().mass - 1.0).abs() < 1e-13);
    assert_same_answer(&resumed, &solve(&gap).unwrap());
}

#[test]
fn a_guess_that_the_grid_cannot_carry_gives_way_but_for_its_mass() {
    let answer = solve(&case(GAP, &[])).unwrap();
    assert_eq!(answer.summary().notes, [""; 0]);
    for guess in ["{ rho = 1, T = 1e-4 }", "{ rho = '0.5 + x', T = 900, ux = 50 }"] {
        let run = solve(&case(GAP, &[("initial", guess)])).unwrap();
        assert!(run.summary().notes[0].contains("[initial] lies outside the velocity grid"));
        assert_same_answer(&run, &answer);
    }
}

#[test]
fn a_guess_that_leads_nowhere_is_dropped() {
    let poor = solve(&case(TUBE, &[("initial.p", "0.017")])).unwrap();
    assert!(poor.cycles() < Some(30));
    assert_same_answer(&poor, &solve(&case(TUBE, &[])).unwrap());
}

#[test]
fn the_guess_does_not_shape_the_velocity_grid() {
    let nodes = |name: &str, guess: &str| {
        let case = Case::load_with(name, [("initial", guess), ("time", "{ method = 'steady' }")]);
        plan(&case.unwrap()).unwrap().velocity_nodes
    };
    assert_eq!(
        nodes("short-tube", "{ p = 'if(x < 0, 7.5, 0.01)', T = 900 }"),
        nodes("short-tube", "{ p = 7.5, T = 300 }")
    );
    assert_eq!(nodes("cylinder", "{ rho = 5, T = 9, ux = -3 }"), nodes("cylinder", "{ rho = 1, T = 1 }"));
}

#[test]
fn a_gas_between_mirrors_takes_the_energy_of_its_guess() {
    let stirred =
        [("boundary", "{ x = 'specular' }"), ("initial", "{ rho = 1, T = 1, ux = 'if(x < 0.5, 6, -6)' }")];
    let fields = solve(&case(GAP, &stirred)).unwrap().fields();
    // u²/2 becomes 3ΔT/2.
    assert!(fields["T"].iter().all(|temperature| (temperature - 13.0).abs() < 1e-7), "{:?}", &fields["T"]);
}

#[test]
fn a_guess_at_rest_does_not_block_a_supersonic_outflow() {
    let ends = "{ x_lower = { type = 'inflow', rho = 1, T = 1, ux = 3 }, x_upper = 'outflow' }";
    let run = solve(&case(GAP, &[("boundary", ends), ("collision.epsilon", "0.005")])).unwrap();
    assert!(run.fields()["ux"].iter().all(|u| (u - 3.0).abs() < 1e-9));
}

/// The potential energy that an atmosphere of unit mass loses as it settles in a unit of height, at the temperature T.
fn fall(gravity: f64, temperature: f64) -> f64 {
    0.5 * gravity - temperature + gravity / (gravity / temperature).exp_m1()
}

#[test]
fn an_insulated_gas_turns_its_fall_into_heat() {
    let column = [
        ("boundary", "{ x = { type = 'wall', T = 'adiabatic' } }"),
        ("space.x.cells", "40"),
        ("force.x", "-3"),
    ];
    for epsilon in ["0.05", "10"] {
        let run = solve(&case(GAP, &column).set("collision.epsilon", epsilon).unwrap()).unwrap();
        let temperature = run.results()["mean.T"].value;
        assert!((1.5 * (temperature - 1.0) / fall(3.0, temperature) - 1.0).abs() < 5e-3, "{temperature}");
    }

    // A slab blocks this periodic channel, so its gas lies across the seam, and cannot flow.
    let blocked = [
        ("space", "{ x = { from = 0, to = 1.25, cells = 20 }, y = { from = 0, to = 1, cells = 2 } }"),
        ("boundary", "{ x = 'periodic', y = 'specular' }"),
        ("body.slab", "{ solid = 'abs(x - 0.6) < 0.125', T = 'adiabatic' }"),
        ("force.x", "1"),
    ];
    let temperature = solve(&case(GAP, &blocked)).unwrap().results()["mean.T"].value;
    assert!((1.5 * (temperature - 1.0) / fall(1.0, temperature) - 1.0).abs() < 0.02, "{temperature}");
}

#[test]
fn an_insulated_drum_keeps_the_energy_of_its_own_frame() {
    let drum = r#"
        time.method = "steady"
        space = { geometry = "axisymmetric", x = { from = 0, to = 1, cells = 1 }, y = { from = 0, to = 1, cells = 16 } }
        collision.epsilon = 0.05
        initial = { rho = 1, T = 1 }
        boundary.y = { type = "wall", T = "adiabatic", uz = 0.2 }
    "#;
    // E − ΩL stays, so the gas gains as much heat as rigid rotation has energy: 3ΔT/2 = U²/4.
    let temperature = solve(&case(drum, &[])).unwrap().results()["mean.T"].value;
    assert!(((temperature - 1.0) * 6.0 / 0.04 - 1.0).abs() < 0.02, "{temperature}");
}

#[test]
fn an_adiabatic_wall_reaches_its_recovery_temperature_in_a_dense_gas() {
    let sliding = ("boundary.x_upper", "{ type = 'wall', T = 'adiabatic', uy = 1 }");
    for epsilon in ["1e-6", "1e-8"] {
        let run =
            solve(&case(GAP, &[sliding, ("collision.epsilon", epsilon), ("space.x.cells", "32")])).unwrap();
        // T = 1 + U²x(2 − x)/2cₚ, with cₚ = 5/2.
        assert!((run.results()["mean.T"].value - (1.0 + 0.4 / 3.0)).abs() < 2e-3);
    }
}

#[test]
fn a_wall_that_drags_a_thin_gas_out_of_a_dead_end_needs_no_first_order() {
    let pump = r#"
        gas.name = "nitrogen"
        space = { x = { from = 0, to = 0.04, cells = 20 }, y = { from = 0, to = 0.001, cells = 4 } }
        velocity = { x = { from = -1500, to = 1500, nodes = 12 }, y = { rule = "half-range-hermite", T = 293, nodes = 8 } }
        initial = { p = 10, T = 293 }
        boundary.x_lower = { type = "wall", T = 293 }
        boundary.x_upper = { type = "pressure", p = 10, T = 293 }
        boundary.y_lower = { type = "wall", T = 293, ux = 150 }
        boundary.y_upper = { type = "wall", T = 293 }
        time.method = "steady"
    "#;
    let summary = solve(&case(pump, &[])).unwrap().summary();
    assert!(summary.first_order_faces == Some(0) && summary.cycles < Some(60), "{summary:?}");
    // A march to t = 0.012 s on the same grids gives this pressure.
    assert!((summary.walls[0].pressure / 0.004574 - 1.0).abs() < 1e-3, "{:?}", summary.walls[0]);
}

#[test]
fn a_gas_that_turns_in_a_round_mirror_gets_a_warning_and_one_in_a_square_none() {
    let turning = [
        ("space", "{ x = { from = -1, to = 1, cells = 8 }, y = { from = -1, to = 1, cells = 8 } }"),
        ("boundary", "{ x = 'specular', y = 'specular' }"),
        ("initial", "{ rho = 1, T = 1, ux = '-0.2*y', uy = '0.2*x' }"),
        ("time.steady", "1e-4"),
    ];
    for (solid, is_round) in [("x^2 + y^2 > 0.8", true), ("max(abs(x), abs(y)) > 0.9", false)] {
        let vessel =
            case(GAP, &turning).set("body.vessel", format!("{{ solid = '{solid}', accommodation = 0 }}"));
        let run = solve(&vessel.unwrap()).unwrap();
        assert_eq!(run.warnings().iter().any(|warning| warning.code == "forgotten-start"), is_round);
    }
}

#[test]
fn an_annulus_with_open_ends_that_nothing_varies_along_is_closed() {
    let annulus = r#"
        time = { method = "steady", steady = 1e-4 }
        space = { geometry = "axisymmetric", x = { from = 0, to = 1, cells = 1 }, y = { from = 1, to = 2, cells = 16 } }
        collision.epsilon = 0.1
        initial = { rho = 1, T = 1 }
        boundary = { y_lower = { type = "wall", T = 2.5 }, y_upper = "wall" }
    "#;
    let [open, joined] =
        [&[][..], &[("boundary.x", "periodic")]].map(|ends| solve(&case(annulus, ends)).unwrap().summary());
    assert!(open.drift.mass < 1e-12, "{:?}", open.drift);
    assert!((open.walls[0].heat_flux / joined.walls[0].heat_flux - 1.0).abs() < 1e-6);
}

#[test]
fn a_state_that_is_given_up_has_the_balance_that_its_loads_show() {
    let mut run = Simulation::new(&case(GAP, &[("time.max_cycles", "1")])).unwrap();
    let error = run.run().unwrap_err().to_string();
    assert!(error.contains("its energy is out of balance by"), "{error}");
    let summary = run.summary();
    let [lower, upper] = [0, 1].map(|wall| summary.walls[wall].heat_flux);
    let share = (lower + upper).abs() / (lower.abs() + upper.abs());
    assert!((summary.balance.unwrap().energy / share - 1.0).abs() < 0.01, "{share}, {:?}", summary.balance);
}

#[test]
fn first_order_does_not_hide_that_a_mesh_cools_an_atmosphere_for_ever() {
    let walls = ("boundary", "{ x_lower = 'specular', x_upper = 'wall' }");
    let coarse = case(GAP, &[walls, ("space.x.cells", "24"), ("force.x", "-6")]);
    let error = solve(&coarse).err().unwrap().to_string();
    assert!(error.contains("space.x.cells = 192") && !error.contains("upwind1"), "{error}");
    let fine = solve(&coarse.set("space.x.cells", 192).unwrap()).unwrap();
    assert!((fine.results()["mean.T"].value - 1.0).abs() < 0.01);
}

#[test]
fn a_thin_atmosphere_of_ten_scale_heights_is_isothermal() {
    let deep = [
        ("boundary", "{ x = 'wall' }"),
        ("space.x.cells", "24"),
        ("collision.epsilon", "1"),
        ("force.x", "-10"),
    ];
    let run = solve(&case(GAP, &deep)).unwrap();
    assert!((run.results()["mean.T"].value - 1.0).abs() < 0.01);
    assert_eq!(run.summary().first_order_faces, Some(0));
}

#[test]
fn round_off_in_the_guess_does_not_choose_the_velocity_grid() {
    let vessels = r#"
        time.method = "steady"
        gas.name = "argon"
        space = { geometry = "axisymmetric", x = { from = 0, to = 0.03, cells = 30 }, y = { from = 0, to = 0.005, cells = 10 } }
        initial = { p = 0.01, T = 300 }
        boundary.x_lower = { type = "wall", T = 300 }
        boundary.x_upper = { type = "wall", T = 600 }
        boundary.y = { type = "wall", T = "if(x < 0.015, 300, 600)" }
        body.tube = { solid = "x > 0.01 and x < 0.02 and y > 0.0015", T = "min(600, max(300, 30000*x))" }
    "#;
    let grid = |p: &str| {
        let text = Simulation::new(&case(vessels, &[("initial.p", p)])).unwrap().case().to_toml();
        text.lines().find(|line| line.contains("hermite")).unwrap().to_owned()
    };
    let first = grid("0.01");
    assert!(["0.0100000000001", "0.0100000000002", "0.009999999999"].into_iter().all(|p| grid(p) == first));
}

#[test]
fn a_stirred_gas_that_nothing_cools_is_told_to_get_a_temperature() {
    let stirred = r#"
        time.method = "steady"
        space = { geometry = "axisymmetric", x = { from = 0, to = 1, cells = 1 }, y = { from = 1, to = 2, cells = 12 } }
        collision.epsilon = 0.05
        initial = { rho = 1, T = 1 }
        boundary.y_lower = { type = "wall", T = "adiabatic", uz = 0.3 }
        boundary.y_upper = { type = "wall", T = "adiabatic" }
    "#;
    let error = solve(&case(stirred, &[])).err().unwrap().to_string();
    assert!(error.contains("a temperature T"), "{error}");
    assert!(solve(&case(stirred, &[("boundary.y_upper.T", "1")])).is_ok());
}

#[test]
fn the_heat_of_a_slow_shaft_is_its_work() {
    let annulus = r#"
        time.method = "steady"
        space = { geometry = "axisymmetric", x = { from = 0, to = 1, cells = 1 }, y = { from = 0.1, to = 1.1, cells = 16 } }
        collision = { model = "shakhov", epsilon = 90 }
        initial = { p = 1, T = 1 }
        boundary.y_lower = { type = "wall", T = 5.84, uz = 1e-3 }
        boundary.y_upper = { type = "wall", T = "adiabatic", accommodation = 0.3 }
    "#;
    let results = solve(&case(annulus, &[])).unwrap().results();
    let work = -1e-3 / 0.1 * results["wall.y_lower.torque_x"].value;
    let heat = results["wall.y_lower.heat"].value;
    assert!((heat / work - 1.0).abs() < 3e-3, "{heat} for {work}");
}

#[test]
fn sealed_chambers_come_to_rest_without_a_warning_about_the_mesh() {
    let chambers = r#"
        time.method = "steady"
        space = { x = { from = 0, to = 3, cells = 30 }, y = { from = 0, to = 1, cells = 10 } }
        initial = { rho = "if(x < 1, 1, if(x < 2, 1e-3, 100))", T = 1 }
        boundary = { x = { type = "wall", T = 1.5 }, y = { type = "wall", T = 1.5 } }
        body.a = { solid = "abs(x - 1) < 0.13", T = 1.5 }
        body.b = { solid = "abs(x - 2) < 0.13", T = 1.5 }
    "#;
    // The noise that is left differs with ε, and at some there is none to warn of.
    for epsilon in ["1e-2", "1e-3", "1e-4"] {
        let run = solve(&case(chambers, &[("collision.epsilon", epsilon)])).unwrap();
        assert!((run.results()["mean.T"].value - 1.5).abs() < 1e-8);
        assert!(run.warnings().is_empty(), "{:?}", run.warnings());
    }
}

#[test]
fn the_limit_that_is_unmet_is_the_one_that_is_named() {
    let slow = [
        ("space.x.cells", "10"),
        ("space.y.cells", "10"),
        ("collision", "{ epsilon = 0.01 }"),
        ("boundary.y_upper.ux", "0.05"),
        ("time", "{ method = 'steady', steady = 1e-3, max_cycles = 4 }"),
    ];
    let error = solve(&Case::load_with("cavity", slow).unwrap()).err().unwrap().to_string();
    assert!(
        error.contains("a thousandth of the flow's variation") && !error.contains("time.steady"),
        "{error}"
    );
}
