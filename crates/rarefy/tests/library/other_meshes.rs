//! Tables and checkpoints from another mesh, and columns that are not read.

use std::fs;

use rarefy::{Case, Simulation};
use tempfile::TempDir;

const LINE: &str = "space.x = { from = 0, to = 1, cells = 16 }
    velocity.reduced = 2
    collision.epsilon = 1e-2
    initial.file = 'start.csv'
    time.end = 0";

fn start(case: &str, table: &str) -> rarefy::Result<Simulation> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("start.csv"), table).unwrap();
    fs::write(folder.path().join("case.toml"), case).unwrap();
    Simulation::new(&Case::load(folder.path().join("case.toml"))?)
}

fn refusal(case: &str, table: &str) -> String {
    let error = start(case, table).err().expect("the table is refused");
    error.report(false).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn table(header: &str, points: impl Iterator<Item = f64>, row: impl Fn(f64) -> String) -> String {
    points.fold(format!("{header}\n"), |text, x| text + &row(x) + "\n")
}

fn centres(cells: usize) -> impl Iterator<Item = f64> {
    (0..cells).map(move |cell| (cell as f64 + 0.5) / cells as f64)
}

fn assert_near(values: &[f64], expected: impl Iterator<Item = f64>) {
    values
        .iter()
        .zip(expected)
        .for_each(|(value, expected)| assert!((value - expected).abs() < 1e-12, "{value} is not {expected}"));
}

#[test]
fn a_linear_profile_comes_whole_from_centres_and_from_points() {
    let uneven = [0.0, 0.1, 0.15, 0.6, 1.0];
    for points in [centres(8).collect(), centres(50).collect(), uneven.to_vec()] {
        let text = table("x,rho,T", points.into_iter(), |x| format!("{x},{},1.5", 1.0 + x));
        let mut simulation = start(LINE, &text).unwrap();
        assert_near(&simulation.fields()["rho"], centres(16).map(|x| 1.0 + x));
        assert_near(&simulation.fields()["T"], centres(16).map(|_| 1.5));
        assert!(simulation.summary().notes[0].contains("interpolated"));
        assert!(simulation.take_warnings().is_empty());
    }
}

#[test]
fn a_bilinear_field_comes_whole_in_any_order_of_rows() {
    let mut text = String::from("y,x,rho,T\n");
    for [x, y] in [[1.0, 2.0], [0.0, 0.0], [0.3, 2.0], [1.0, 0.0], [0.0, 2.0], [0.3, 0.0]] {
        text += &format!("{y},{x},{},1\n", 1.0 + x * y);
    }
    let case = LINE.replace("velocity.reduced = 2", "space.y = { from = 0, to = 2, cells = 4 }");
    let fields = start(&case, &text).unwrap().fields();
    assert_near(&fields["rho"], fields["x"].iter().zip(&fields["y"]).map(|(x, y)| 1.0 + x * y));
}

#[test]
fn a_table_that_ends_inside_the_domain_is_refused() {
    let text = table("x,rho,T", centres(10).take(7), |x| format!("{x},1,1"));
    assert!(refusal(LINE, &text).contains("does not cover"));
    assert!(refusal(LINE, "x,rho,T\n0,1,1\n0.6,2,1\n").contains("does not cover"));
}

#[test]
fn a_uniform_pressure_stays_uniform() {
    for text in ["x,p,T\n0,2,1\n1,2,4\n", "x,p,rho\n0,2,1\n1,2,4\n", "x,p,rho,T\n0,2,1,2\n1,2,4,0.5\n"] {
        assert_near(&start(LINE, text).unwrap().fields()["p"], centres(16).map(|_| 2.0));
    }
}

#[test]
fn a_column_that_is_not_read_is_named() {
    for name in ["vel", "momentum", "UMean_0", "Total_VeloX"] {
        let text = table(&format!("x,density,{name},pressure"), centres(16), |x| format!("{x},1,0.5,1"));
        assert!(start(LINE, &text).unwrap().take_warnings()[0].contains(&format!("`{name}`")));
    }
}

#[test]
fn a_time_column_is_not_the_temperature() {
    let text = table("t,x,rho,p", centres(16), |x| format!("0.2,{x},2,1"));
    assert_near(&start(LINE, &text).unwrap().fields()["T"], centres(16).map(|_| 0.5));
    let without_pressure = table("t,x,rho", centres(16), |x| format!("0.2,{x},2"));
    assert!(refusal(LINE, &without_pressure).contains("no column T or p"));
    let in_doubt = table("x,t,rho", centres(16), |x| format!("{x},0.2,2"));
    assert!(start(LINE, &in_doubt).unwrap().take_warnings()[0].contains("call it `time`"));
}

#[test]
fn a_table_in_kelvin_is_told_about_the_gas_and_then_runs() {
    let text = table("x,rho,T,p", centres(16), |x| format!("{x},1.1231,300,1e5"));
    assert!(refusal(LINE, &text).contains("add [gas]"));
    let real = LINE.replace("collision.epsilon = 1e-2", "gas.name = 'nitrogen'");
    assert!((start(&real, &text).unwrap().fields()["T"][0] - 300.0).abs() < 1e-9);
    let titled = table("x,rho,T [K]", centres(16), |x| format!("{x},1,300"));
    assert!(start(LINE, &titled).unwrap().take_warnings()[0].contains("[gas]"));
    let untitled = table("x,p,T", centres(16), |x| format!("{x},100,300"));
    assert!(start(LINE, &untitled).unwrap().summary().notes[0].contains("[gas]"));
}

#[test]
fn a_real_gas_takes_a_table_only_in_si_units() {
    let real = LINE.replace("collision.epsilon = 1e-2", "gas.name = 'nitrogen'");
    let with = |header: &str| table(header, centres(16), |x| format!("{x},300,1,0"));
    for header in
        ["x [m],T (K),p [Pa],ux [m/s]", "x (metres),T [°K],p (N/m²),ux [m s⁻¹]", "x,T,p [N m^-2],ux"]
    {
        assert!((start(&real, &with(header)).unwrap().fields()["p"][0] - 1.0).abs() < 1e-9, "{header}");
    }
    for unit in ["mbar", "microns", "mbar(a)", "psia", "mPa", "-"] {
        assert!(
            refusal(&real, &with(&format!("x,T,p [{unit}],ux"))).contains("the column p is in"),
            "{unit}"
        );
    }
    for header in ["x,T [℃],p,ux", "x,T [mK],p,ux", "x (millimetres),T,p,ux", "x,T,p,ux [km s^-1]"] {
        assert!(refusal(&real, &with(header)).contains("convert its values"), "{header}");
    }
}

#[test]
fn a_velocity_across_the_mesh_gets_an_axis() {
    let text = table("x,rho,uy,T", centres(16), |x| format!("{x},1,{x},1"));
    let simulation = start(LINE, &text).unwrap();
    assert_near(&simulation.fields()["uy"], centres(16));
    assert!((simulation.case().gamma() - 5.0 / 3.0).abs() < 1e-12);
}

#[test]
fn a_checkpoint_keeps_its_totals_and_its_heat_flux_on_other_grids() {
    let wave = "space.x = { from = 0, to = 1, cells = 32 }
        velocity = { x = { from = -8, to = 8, nodes = 40 }, reduced = 2, internal = 2 }
        collision.epsilon = 0.1
        initial = { rho = '1 + 0.3*sin(2*pi*x)', ux = 0.2, T = '1 + 0.3*cos(2*pi*x)' }
        boundary.x = 'periodic'
        time.end = 0.1";
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("checkpoint.bin");
    let case = Case::from_toml(wave).unwrap();
    let coarse = rarefy::solve(&case).unwrap();
    coarse.save(&path).unwrap();
    let totals = |simulation: &Simulation| {
        let fields = simulation.fields();
        let mut sums = [0.0; 3];
        for (cell, faces) in fields.faces(0).windows(2).enumerate() {
            let [rho, u, p] = ["rho", "ux", "p"].map(|name| fields[name][cell]);
            let densities = [rho, rho * u, 0.5 * rho * u * u + 2.5 * p];
            (0..3).for_each(|i| sums[i] += (faces[1] - faces[0]) * densities[i]);
        }
        sums
    };
    let largest_flux =
        |simulation: &Simulation| simulation.fields()["qx"].iter().fold(0.0, |most, q| q.max(most));
    let stretched = ("space.x", "{ from = 0, to = 1, cells = 75, spacing = '2 + sin(2*pi*x)' }");
    let nodes = ("velocity.x", "{ from = -7, to = 9, nodes = 57 }");
    for changes in [vec![("space.x.cells", "64")], vec![nodes], vec![stretched, nodes]] {
        let finer = Simulation::resume(&case.set_all(changes.clone()).unwrap(), &path).unwrap();
        assert_near(&totals(&finer), totals(&coarse).into_iter());
        assert!((largest_flux(&finer) / largest_flux(&coarse) - 1.0).abs() < 0.05, "{changes:?}");
        assert_eq!(finer.time(), 0.1);
    }
}
