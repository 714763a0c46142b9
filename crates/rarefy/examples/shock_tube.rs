//! Sod's shock tube at ε = 1e-8, against the exact solution of the Euler equations.

use rarefy::{Case, Simulation};

fn mean_error() -> rarefy::Result<f64> {
    let case = Case::load("sod")?.set("time.method", "auto")?.set("collision.epsilon", 1e-8)?;
    let mut simulation = Simulation::new(&case)?;
    simulation.run()?;
    let (fields, summary) = (simulation.fields(), simulation.summary());
    println!("{} took {} evaluations", summary.method, summary.rhs_evaluations);

    let exact = rarefy::exact_euler(&case, fields.time()).expect("two uniform states have an exact solution");
    let errors = fields["rho"].iter().zip(&exact["rho"]).map(|(rho, exact)| (rho - exact).abs());
    Ok(errors.sum::<f64>() / fields["rho"].len() as f64)
}

fn main() -> rarefy::Result<()> {
    println!("the mean error in ρ is {:.2e}", mean_error()?);
    Ok(())
}

#[test]
fn the_tube_is_near_its_euler_limit() {
    assert!(mean_error().unwrap() < 8.2e-3);
}
