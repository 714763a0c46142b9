//! A run that starts from another, on finer or coarser grids.

use std::f64::consts::{PI, TAU};

use rarefy::{Case, Fields, Run, Simulation, solve};

const WAVE: &str = r#"
space.x = { from = 0, to = 1, cells = 16 }
velocity.x = { from = -8, to = 8, nodes = 32 }
collision.epsilon = 0.1
initial = { rho = "1 + 0.2*cos(pi*x*2)", ux = "0.1*sin(pi*x*2)", T = 1 }
boundary.x = "periodic"
time.end = 0
"#;

/// A tight and slanted partition parts two gases.
const CHAMBERS: &str = r#"
space = { x = { from = 0, to = 1, cells = 12 }, y = { from = 0, to = 1, cells = 10 } }
velocity = { x = { from = -6, to = 6, nodes = 16 }, y = { from = -6, to = 6, nodes = 16 } }
collision.epsilon = 1
initial = { rho = "if(x < 0.497 + 0.0367*y, 100, 1)", T = 1 }
boundary = { x = "wall", y = "wall" }
body.partition.points = [[0.4, -1], [0.52, -1], [0.63, 2], [0.51, 2]]
time.end = 0
"#;

fn case(text: &str, overrides: &[(&str, &str)]) -> Case {
    Case::from_toml_with(text, overrides.iter().copied()).unwrap()
}

fn carried(case: &Case, cells: &[(&str, usize)], from: &Simulation) -> Simulation {
    Simulation::start_from(&case.set_all(cells.iter().copied()).unwrap(), from).unwrap()
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).fold(0.0, f64::max)
}

#[test]
fn a_smooth_flow_keeps_at_least_fourth_order() {
    let slope = "{ rho = '1 + 0.2*cos(pi*x*2) + 0.1*x^2', ux = '0.1*sin(pi*x*2)', T = 1 }";
    for (overrides, parabola) in [
        (&[][..], 0.0),
        (&[("space.x.spacing", "1 + 0.3*sin(2*pi*x)")], 0.0),
        (&[("boundary.x", "specular")], 0.0),
        (&[("boundary.x", "outflow"), ("initial", slope)], 0.1),
    ] {
        let wave = case(WAVE, overrides);
        for ratio in [2.0, 1.5, 0.75] {
            let error = |cells: usize| {
                let old = Simulation::new(&wave.set("space.x.cells", cells).unwrap()).unwrap();
                let fields =
                    carried(&wave, &[("space.x.cells", (ratio * cells as f64) as usize)], &old).fields();
                let errors = fields["x"].iter().enumerate().flat_map(|(cell, x)| {
                    let rho = 1.0 + 0.2 * (TAU * x).cos() + parabola * x * x;
                    [fields["rho"][cell] - rho, fields["ux"][cell] - 0.1 * (TAU * x).sin()]
                });
                largest(errors)
            };
            let order = (error(32) / error(64)).log2();
            assert!(order > 3.9, "{overrides:?}, {ratio}: order {order}, error {}", error(64));
        }
    }
}

#[test]
fn a_finer_mesh_goes_on_no_worse_than_the_coarse_one() {
    let entropy_wave = [
        ("initial", "{ rho = '1 + 0.2*sin(2*pi*x)', ux = 0.5, p = 1 }"),
        ("collision.epsilon", "1e-9"),
        ("space.x.cells", "32"),
        ("time.end", "0.1"),
    ];
    let first = solve(&case(WAVE, &entropy_wave)).unwrap();
    let longer = case(WAVE, &entropy_wave).set("time.end", 0.2).unwrap();
    let [coarse, fine] = [32, 64].map(|cells| {
        let mut second = carried(&longer, &[("space.x.cells", cells)], &first);
        assert_eq!((second.time(), second.summary().steps), (0.1, 0));
        second.run().unwrap();
        let fields = second.fields();
        largest(
            fields["x"].iter().zip(&fields["rho"]).map(|(x, rho)| rho - 1.0 - 0.2 * (TAU * (x - 0.1)).sin()),
        )
    });
    assert!(fine < 0.75 * coarse && fine < 2.7e-5, "{fine} and {coarse}");
}

#[test]
fn a_jump_stays_between_its_sides_and_keeps_its_totals() {
    for (thin, boundary) in [(0.125, "outflow"), (1e-12, "specular"), (1e-3, "periodic")] {
        let gas = format!("{{ rho = 'if(x < 0.43, 1, {thin:e})', T = 'if(x < 0.43, 1, 0.5)', ux = 0.2 }}");
        let jump = case(WAVE, &[("initial", &gas), ("boundary.x", boundary), ("space.x.cells", "50")]);
        let old = Simulation::new(&jump).unwrap();
        for cells in [4, 17, 49, 100, 173] {
            let new = carried(&jump, &[("space.x.cells", cells)], &old);
            let rho = &new.fields()["rho"];
            assert!(new.distribution().iter().all(|&f| f >= 0.0));
            assert!(
                rho.iter().all(|rho| (thin * (1.0 - 1e-9)..1.0 + 1e-9).contains(rho)),
                "{thin}, {cells}: {rho:?}"
            );
            let [before, after] =
                [&old, &new].map(|run| run.record()).map(|all| [all.mass, all.momentum[0], all.energy]);
            assert!(largest((0..3).map(|k| after[k] / before[k] - 1.0)) < 1e-12, "{thin}, {cells}");
        }
    }
}

/// The mass and the thermal energy on each side of the partition.
fn chamber_totals(fields: &Fields) -> [f64; 4] {
    let mut totals = [0.0; 4];
    for (cell, &volume) in fields["volume"].iter().enumerate() {
        let side = 2 * usize::from(fields["rho"][cell] < 20.0);
        let speed = fields["ux"][cell].hypot(fields["uy"][cell]);
        totals[side] += volume * fields["rho"][cell];
        totals[side + 1] += volume * (fields["p"][cell] + 0.5 * fields["rho"][cell] * speed * speed);
    }
    totals
}

#[test]
fn each_chamber_keeps_its_own_totals_from_a_run_and_from_its_table() {
    let uneven =
        "{ rho = 'if(x < 0.497 + 0.0367*y, 100, 1)*(1 + x*y*y)', T = '1 + 0.2*x*x', uy = '0.1*sin(3*x)' }";
    for overrides in [&[][..], &[("initial", uneven)], &[("initial", uneven), ("space.y.spacing", "1 + y")]] {
        let folder = tempfile::tempdir().unwrap();
        let chambers = case(CHAMBERS, overrides);
        let mut old = Simulation::new(&chambers).unwrap();
        Run::new(folder.path()).plots(false).solve(&mut old).unwrap();
        let table = chambers.set("initial.file", format!("{:?}", folder.path().join("final.csv"))).unwrap();
        let before = chamber_totals(&old.fields());
        for cells in [[24, 20], [31, 13], [11, 7]] {
            let mesh = [("space.x.cells", cells[0]), ("space.y.cells", cells[1])];
            let from_table = Simulation::new(&table.set_all(mesh).unwrap()).unwrap();
            for fields in [carried(&chambers, &mesh, &old).fields(), from_table.fields()] {
                let after = chamber_totals(&fields);
                assert!(
                    largest((0..4).map(|k| after[k] / before[k] - 1.0)) < 1e-11,
                    "{cells:?}: {after:?}, {before:?}"
                );
                let is_either = |rho: &f64| (rho - 1.0).abs() < 1e-9 || (rho - 100.0).abs() < 1e-7;
                assert!(!overrides.is_empty() || fields["rho"].iter().all(is_either), "{cells:?}");
            }
        }
    }
}

#[test]
fn nothing_crosses_a_plate_that_the_gas_can_go_round() {
    let plate = [
        ("body.partition.points", "[[0.44, -1], [0.56, -1], [0.56, 0.8], [0.44, 0.8]]"),
        ("initial", "{ rho = 1, T = 'if(x < 0.5, 1, 1.5)' }"),
    ];
    let sides = case(CHAMBERS, &plate);
    let fields =
        carried(&sides, &[("space.x.cells", 37), ("space.y.cells", 20)], &Simulation::new(&sides).unwrap())
            .fields();
    let beside =
        (0..fields["T"].len()).filter(|&cell| fields["y"][cell] < 0.5 && fields["solid"][cell] == 0.0);
    let errors = beside.map(|cell| fields["T"][cell] - if fields["x"][cell] < 0.5 { 1.0 } else { 1.5 });
    assert!(largest(errors) < 1e-9);
}

#[test]
fn another_velocity_grid_keeps_the_moments_and_gets_the_heat_flux_to_high_order() {
    // f = M(1 + a·He₃(v)) has the heat flux 3a.
    let skewed = |axis: &str| {
        case(
            WAVE,
            &[
                ("initial", "{ f = 'exp(-vx^2/2)*(1 + 0.002*(vx^3 - 3*vx))' }"),
                ("velocity.x", axis),
                ("space.x.cells", "1"),
            ],
        )
    };
    let error = |old: &str, new: &str| {
        let fields =
            Simulation::start_from(&skewed(new), &Simulation::new(&skewed(old)).unwrap()).unwrap().fields();
        assert!(
            (fields["rho"][0] / (2.0 * PI).sqrt() - 1.0).abs() < 1e-9 && (fields["T"][0] - 1.0).abs() < 1e-8
        );
        (fields["qx"][0] / fields["rho"][0] / 0.006 - 1.0).abs()
    };
    let target = "{ from = -7.7, to = 7.7, nodes = 22 }";
    let errors = [24, 48].map(|nodes| error(&format!("{{ from = -8, to = 8, nodes = {nodes} }}"), target));
    assert!(errors[0] < 1e-2 && errors[1] < errors[0] / 16.0, "{errors:?}");
    assert!(error("{ rule = 'gauss-hermite', nodes = 16 }", target) < 1e-2);
}

#[test]
fn another_domain_or_an_earlier_end_is_refused_by_key() {
    let old = solve(&case(WAVE, &[("time.end", "0.01")])).unwrap();
    for (key, value, blamed) in [
        ("space.x.to", "2", "space.x"),
        ("velocity.reduced", "2", "velocity.reduced"),
        ("time.end", "0", "time.end"),
    ] {
        let error = Simulation::start_from(&old.case().set(key, value).unwrap(), &old).err().unwrap();
        assert_eq!(error.key(), Some(blamed));
    }
}

#[test]
fn the_regime_is_that_of_the_gap_and_of_the_case_in_hand() {
    let showerhead = r#"
        gas.name = "argon"
        space = { geometry = "axisymmetric", x = { from = 0, to = 0.03, cells = 9 }, y = { from = 0, to = 0.25, cells = 10 } }
        initial = { p = 2, T = 300 }
        boundary = { x_lower = { type = "inflow", p = 2, T = 300 }, x_upper = { type = "wall", T = 300 }, y_upper = "vacuum" }
        body.wafer = { solid = "x > 0.02 and y < 0.2", T = 300 }
        time = { method = "steady", steady = 1e-2 }
    "#;
    let dense = case(showerhead, &[("initial.p", "20"), ("boundary.x_lower.p", "20")]);
    let thin = Simulation::start_from(&case(showerhead, &[]), &Simulation::new(&dense).unwrap()).unwrap();
    let regime = thin.summary().rarefaction.unwrap();
    assert!((regime.length - 0.02).abs() < 1e-9 && (regime.pressure - 2.0).abs() < 1e-9, "{regime:?}");
}
