//! Bodies, from the text of a case to the files of its run.

use std::f64::consts::{PI, TAU};
use std::fs;
use std::path::Path;

use rarefy::{Case, Options, Run, Simulation, plan};

const BOX: &str = r#"
    space.x = { from = -1, to = 1, cells = 16 }
    space.y = { from = -1, to = 1, cells = 16 }
    space.scheme = "upwind3"
    velocity.x = { from = -5, to = 5, nodes = 12 }
    velocity.y = { from = -5, to = 5, nodes = 12 }
    collision.epsilon = 0.1
    initial = { rho = 1, T = 1 }
    boundary = { x = "periodic", y = "wall" }
    time.end = 0.05
"#;
const DISC: &str = "{ solid = 'x^2 + y^2 < 0.25' }";
const SQUARE: &str = "[[-0.4, -0.4], [-0.4, 0.4], [0.4, 0.4], [0.4, -0.4]]";
const SPARTA_SQUARE: &str = "a square\n\n4 points\n4 lines\n\nPoints\n\n1 -0.4 -0.4\n2 -0.4 0.4 # top\n3 0.4 0.4\n4 0.4 -0.4\n\n\
                             Lines\n\n1 1 2\n2 3 4\n3 2 3\n4 4 1\n";

fn with(overrides: &[(&str, &str)]) -> rarefy::Result<Case> {
    Case::from_toml_with(BOX, overrides.iter().copied())
}

fn from_file(folder: &Path, text: &str) -> rarefy::Result<Case> {
    let path = folder.join("shape.txt");
    fs::write(&path, text).unwrap();
    with(&[("body.a.file", &format!("'{}'", path.display()))])
}

fn gas_volume(case: rarefy::Result<Case>) -> f64 {
    Simulation::new(&case.unwrap().set("time.method", "steady").unwrap()).unwrap().fields()["volume"]
        .iter()
        .sum()
}

fn refusal(case: rarefy::Result<Case>) -> String {
    case.and_then(|case| plan(&case)).expect_err("a refusal").to_string()
}

#[test]
fn every_way_to_give_a_shape_gives_its_volume() {
    let folder = tempfile::tempdir().unwrap();
    let file = |text: &str| from_file(folder.path(), text);
    let reversed = SPARTA_SQUARE.replace("1 1 2\n2 3 4\n3 2 3\n4 4 1", "1 2 1\n2 4 3\n3 3 2\n4 1 4");
    let frame = format!("[{SQUARE}, [[-0.8, -0.8], [0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]]]");
    let cases = [
        (with(&[("body.a", DISC)]), 4.0 - 0.25 * PI),
        (with(&[("body.a.points", SQUARE)]), 3.36),
        (with(&[("body.a.points", SQUARE), ("body.a.gas", "inside")]), 0.64),
        (with(&[("body.a.points", &frame)]), 4.0 - 2.56 + 0.64),
        (with(&[("body.a", DISC), ("body.a.points", SQUARE)]), 3.36),
        (file("Outline\ny [m];x [m]\n-0,4;-0,4\n0,4;-0,4\n0,4;0,4\n-0,4;0,4\n"), 3.36),
        (file("A square\n-0.4 -0.4\n 0.4 -0.4\n 0.4  0.4\n-0.4  0.4\n-0.4 -0.4\n"), 3.36),
        (file(SPARTA_SQUARE), 3.36),
        (file(&reversed), 0.64),
        (file("a bump on the floor\n\n2 lines\n\nLines\n\n1 -0.5 -1 0 0\n2 0 0 0.5 -1\n"), 3.5),
        (file("a nozzle\n\nLines\n\n1 -1 -0.5 1 -0.7\n2 1 0.7 -1 0.5\n"), 2.4),
    ];
    for (index, (case, volume)) in cases.into_iter().enumerate() {
        let measured = gas_volume(case);
        assert!((measured - volume).abs() < 1e-3, "case {index}: {measured} against {volume}");
    }
}

#[test]
fn bad_bodies_are_refused_by_name_and_place() {
    let folder = tempfile::tempdir().unwrap();
    let file = |text: &str| from_file(folder.path(), text);
    let open = SPARTA_SQUARE.replace("4 lines", "3 lines").replace("4 4 1\n", "");
    let cases = [
        (
            with(&[("body.a.points", "[[0, 0], [1, 1], [1, 0], [0, 1]]")]),
            "body.a.points",
            "crosses itself at x = 0.5, y = 0.5",
        ),
        (with(&[("body.a.points", "[[0, 0], [1, 1]]")]), "body.a.points", "is not closed"),
        (with(&[("body.a.points", "[[0, 0], [1, 1], [2, 2]]")]), "body.a.points", "encloses no area"),
        (with(&[("body.a.points", "[0, 1, 2]")]), "body.a.points", "two coordinates"),
        (with(&[("body.a.solid", "x^2 + y^2 + 0.25")]), "body.a.solid", "fills the whole domain"),
        (with(&[("body.a.solid", "x > 3")]), "body.a.solid", "outside the domain"),
        (
            with(&[("body.a.solid", "abs(x - 0.01) < 0.002")]),
            "body.a.solid",
            "too thin for the mesh to see, at x = 0.00",
        ),
        (with(&[("body.a.solid", "x < t")]), "body.a.solid", "`t`"),
        (
            with(&[("body.a", DISC), ("body.b.solid", "x^2 + y^2 < 0.1")]),
            "body.b.solid",
            "within other bodies",
        ),
        (with(&[("body.a", DISC), ("body.A", DISC)]), "body.a", "only in case"),
        (with(&[("body.a/b", DISC)]), "body.a/b", "a file's name"),
        (with(&[("body.solid", "x < 0")]), "body.solid", "is not the table of a body"),
        (with(&[("body.a.T", "2")]), "body.a.solid", "is missing"),
        (with(&[("body.a", DISC), ("body.a.T", "x")]), "body.a.T", "at x = -0.5"),
        (with(&[("body.a", DISC), ("body.a.ux", "0.1")]), "body.a.ux", "across itself"),
        (with(&[("body.a.solid", "y < 0"), ("body.a.uy", "sin(t)")]), "body.a.uy", "and t = "),
        (
            with(&[("body.a", DISC), ("body.a.accommodation", "0"), ("velocity.x.to", "6")]),
            "velocity.x",
            "body.a",
        ),
        (Case::load_with("sod", [("body.a.solid", "x < 0.1")]), "body.a", "needs two space axes"),
        (Case::load_with("blast-3d", [("body.a", DISC)]), "body.a", "needs two space axes"),
        (file(&open), "body.a.file", "line 15: the outline is open at x = -0.4, y = -0.4"),
        (file(&SPARTA_SQUARE.replace("4 4 1", "4 1 4")), "body.a.file", "line 18"),
        (file(&SPARTA_SQUARE.replace("4 4 1\n", "")), "body.a.file", "announces 4 lines"),
        (file("a ball\n\nTriangles\n\n1 1 2 3\n"), "body.a.file", "three dimensions"),
        (file("0,NaN\n0,1\n1,0\n1,1\n"), "body.a.file", "line 1"),
        (file("0,0\n1,0\n1,one\n"), "body.a.file", "line 3"),
    ];
    for (case, key, words) in cases {
        let message = refusal(case);
        assert!(message.starts_with(key) && message.contains(words), "{key}, {words}: {message}");
    }
    let message = rarefy::euler(&with(&[("body.a", DISC)]).unwrap()).unwrap_err().to_string();
    assert!(message.starts_with("body.a"), "{message}");
}

#[test]
fn only_features_that_the_mesh_does_not_resolve_get_a_warning() {
    let warnings = |solid: &str| {
        let mut all =
            plan(&with(&[("body.a.solid", solid), ("time.method", "steady")]).unwrap()).unwrap().warnings;
        all.retain(|warning| warning.starts_with("body.a"));
        all.concat()
    };
    let flawed = [
        ("abs(x - 0.06) < 0.02 and abs(y) < 0.5", "leaks"),
        ("x^2 + y^2 < 0.006", "under two cells across"),
        ("abs(x) < 0.2 and abs(y) > 0.08", "passage"),
        ("x^2 + y^2 < 0.1 or (abs(x - 0.76) < 0.002 and abs(y) < 0.3)", "left out"),
    ];
    for (solid, words) in flawed {
        assert!(warnings(solid).contains(words), "{solid}: {}", warnings(solid));
    }
    let sound = [
        "x^2 + y^2 < 0.25",
        "x^2 + (y + 0.5)^2 < 0.25",
        "abs(y) < 0.3*(x + 0.5) and x < 0.5",
        "abs(x) < 0.03 and abs(y) < 0.5",
        "abs(x) < 0.2 and abs(y) > 0.2",
        "y > 0.97",
    ];
    for solid in sound {
        assert_eq!(warnings(solid), "", "{solid}");
    }
}

#[test]
fn the_start_inside_a_body_does_not_matter() {
    let run = |case: Case| rarefy::solve(&case).unwrap().fields();
    let disc = with(&[("body.a", DISC), ("body.a.T", "1.2")]).unwrap();
    let expected = run(disc.clone());
    assert_eq!(run(disc.set("initial.rho", "if(x^2 + y^2 < 0.2, -1, 1)").unwrap()), expected);
    let state = |[x, y, _]: [f64; 3]| {
        rarefy::State::new(if x.hypot(y) < 0.3 { f64::NAN } else { 1.0 }, [0.0; 3], 1.0)
    };
    assert_eq!(run(disc.with_initial(state).unwrap()), expected);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("start.csv");
    let row = |cell: usize| {
        let (x, y, solid) = (expected["x"][cell], expected["y"][cell], expected["solid"][cell]);
        (solid == 0.0 || x < 0.0).then(|| format!("{x},{y},{},1\n", 1.0 - solid))
    };
    fs::write(&path, format!("x,y,rho,T\n{}", (0..256).filter_map(row).collect::<String>())).unwrap();
    assert_eq!(run(disc.set("initial.file", format!("'{}'", path.display())).unwrap()), expected);
}

#[test]
fn loads_follow_the_surface_and_sum_to_the_totals() {
    let case = with(&[
        ("body.a", DISC),
        ("body.a.sticking", "0.2"),
        ("initial.ux", "0.4"),
        ("body.a.T", "1 + t + 0.1*y"),
    ]);
    let folder = tempfile::tempdir().unwrap();
    let mut simulation = Simulation::new(&case.unwrap()).unwrap();
    Run::new(folder.path()).plots(false).solve(&mut simulation).unwrap();
    let total = &simulation.summary().bodies[0];
    let loads = simulation.surface_loads("a").unwrap();
    let drag: f64 =
        loads.iter().map(|load| load.area * (load.shear[0] - load.pressure * load.normal[0])).sum();
    assert!(
        drag > 0.1 && (drag - total.force[0]).abs() < 1e-12 && (total.area - PI).abs() < 0.02,
        "{total:?}"
    );

    let angles: Vec<f64> = loads.iter().map(|load| load.centre[1].atan2(load.centre[0])).collect();
    assert!(angles.windows(2).all(|pair| (pair[0] - pair[1]).rem_euclid(TAU) < 0.4), "{angles:?}");
    let table = fs::read_to_string(folder.path().join("body_a.csv")).unwrap();
    assert_eq!(table.lines().count(), 1 + loads.len());
    assert!(!fs::read_to_string(folder.path().join("final.csv")).unwrap().contains("NaN"));

    let before = simulation.record();
    simulation.advance_to(before.time + 1e-5).unwrap();
    let loss = (before.mass - simulation.record().mass) / 1e-5;
    assert!((loss / total.mass - 1.0).abs() < 1e-3, "{loss} against {}", total.mass);
}

#[test]
fn threads_and_checkpoints_change_no_bit_and_a_changed_file_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let load = |text: &str| from_file(folder.path(), text).unwrap().set("body.a.T", "1 + 4*t").unwrap();
    let case = load(SPARTA_SQUARE);
    let mut whole = Simulation::with_options(&case, &Options::new().threads(1)).unwrap();
    whole.step().unwrap();
    let checkpoint = folder.path().join("first.rarefy");
    whole.save(&checkpoint).unwrap();
    whole.run().unwrap();
    assert!(whole.summary().bodies[0].heat < -0.01);

    let changed = load(&SPARTA_SQUARE.replace("3 0.4 0.4", "3 0.41 0.4"));
    let message = Simulation::resume(&changed, &checkpoint).err().unwrap().to_string();
    assert!(message.starts_with("body.a.file"), "{message}");

    fs::remove_file(folder.path().join("shape.txt")).unwrap();
    let saved = Case::from_toml(&case.to_toml()).unwrap();
    let mut resumed =
        Simulation::resume_with_options(&saved, &checkpoint, &Options::new().threads(3)).unwrap();
    resumed.run().unwrap();
    assert_eq!((resumed.fields(), resumed.summary().bodies), (whole.fields(), whole.summary().bodies));
}

#[test]
fn a_closed_shell_is_tight_or_gets_a_warning_on_every_mesh() {
    let shell = r#"
        space = { x = { from = -1, to = 1, cells = 8 }, y = { from = -1, to = 1, cells = 8 } }
        velocity = { x = { from = -5, to = 5, nodes = 10 }, y = { from = -5, to = 5, nodes = 10 } }
        collision.epsilon = 1
        initial = { rho = "if(hypot(x - 0.03, y) < 0.6, 10, 1)", T = 1 }
        boundary = { x = "wall", y = "wall" }
        body.shell.solid = "abs(hypot(x - 0.03, y) - 0.6) < 0.11"
        time.end = 0.02
    "#;
    let mut outcomes = [0, 0];
    for (columns, rows) in (8..15).flat_map(|columns| (8..15).map(move |rows| (columns, rows))) {
        let case =
            Case::from_toml_with(shell, [("space.x.cells", columns), ("space.y.cells", rows)]).unwrap();
        let simulation = rarefy::solve(&case).unwrap();
        let is_either = |rho: &f64| (rho - 1.0).abs() < 1e-6 || (rho - 10.0).abs() < 1e-5;
        let leaks = !simulation.fields()["rho"].iter().all(is_either);
        let says_so = simulation.warnings().iter().any(|warning| warning.message.contains("leaks"));
        assert_eq!(leaks, says_so, "{columns} × {rows}");
        outcomes[usize::from(leaks)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}
