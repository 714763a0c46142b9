//! A gas that is given by its pressure and temperature, in a table or as expressions.

use rarefy::{Case, Fields, Result, Simulation};

const CASE: &str = "space.x = { from = 0, to = 1, cells = 2 }\ncollision.epsilon = 1\ntime.end = 0\n";

fn start(initial: &str) -> Result<Fields> {
    Ok(Simulation::new(&Case::from_toml_with(CASE, [("initial", initial)])?)?.fields())
}

fn start_from_table(table: &str) -> Result<Fields> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("start.csv");
    std::fs::write(&path, table).unwrap();
    start(&format!("{{ file = '{}' }}", path.display()))
}

#[test]
fn a_table_needs_no_density() {
    let fields = start_from_table("pressure,T\n1,2\n6,3").unwrap();
    assert!((fields["rho"][0] - 0.5).abs() + (fields["rho"][1] - 2.0).abs() < 1e-14);
}

#[test]
fn errors_name_what_was_given() {
    for (result, words) in [
        (start_from_table("p,T\n1,2\n-6,3"), "line 3: p is -6"),
        (start_from_table("p,T\n1,0\n6,3"), "line 2: T is 0"),
        (start_from_table("p,T\n-1,-2\n6,3"), "line 2: T is -2"),
        (start_from_table("p,ux\n1,0\n6,0"), "no column rho or T"),
        (start("{ p = '0.5 - x', T = 1 }"), "initial.p ("),
        (start("{ p = 1, T = '0.5 - x' }"), "initial.T ("),
        (start("{ p = 1e40, T = 1e-40 }"), "initial.p ("),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
