//! The steady method on the cavity: against marching, and on ten times the cells.

use rarefy::{Case, Fields, Result, Simulation};

use crate::measure::{start, whole_run, with_peak_memory};

/// Marching has reached the steady method's answer when ρ, u and T are this close to it, which is its tolerance.
const SAME: f64 = 1e-8;

/// Marching is given up after this many times the steady method's time.
const PATIENCE: f64 = 110.0;

fn cavity(cells: usize, epsilon: f64, time: &str) -> Result<Case> {
    let cells = cells.to_string();
    let epsilon = epsilon.to_string();
    let overrides = [
        ("space.x.cells", &*cells),
        ("space.y.cells", &cells),
        ("collision.epsilon", &epsilon),
        ("time", time),
        ("accuracy.estimate", "false"),
    ];
    Case::load_with("cavity", overrides)
}

fn distance(first: &Fields, second: &Fields) -> f64 {
    let pairs = ["rho", "ux", "uy", "T"].into_iter().flat_map(|name| first[name].iter().zip(&second[name]));
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

pub(crate) fn steady() -> Result<()> {
    growth()?;
    threads()?;
    against_marching()
}

fn threads() -> Result<()> {
    let case = Case::load_with(
        "cavity",
        [
            ("space.x.cells", "96"),
            ("space.y.cells", "96"),
            ("time", "{ method = 'steady' }"),
            ("accuracy.estimate", "false"),
        ],
    )?;
    let [mut one, mut two] = [f64::INFINITY; 2];
    for _ in 0..3 {
        one = one.min(whole_run(&case, 1)?.1);
        two = two.min(whole_run(&case, 2)?.1);
    }
    println!("\nOn 96² cells it takes {one:.2} s on one thread, and {:.2} of that on two.", two / one);
    Ok(())
}

fn against_marching() -> Result<()> {
    println!(
        "\n| ε | Cycles | Seconds | Evaluations of marching | Seconds | Ratio | Distance left |\n|---|---|---|---|---|---|---|"
    );
    for epsilon in [0.1, 1e-3] {
        let (steady, seconds) = whole_run(&cavity(48, epsilon, "{ method = 'steady' }")?, 1)?;
        let answer = steady.fields();
        let mut marching = start(&cavity(48, epsilon, "{ end = 1e4 }")?, 1)?;
        let is_there = |marching: &Simulation| distance(&marching.fields(), &answer) <= SAME;
        while !is_there(&marching) && marching.summary().solve_seconds < PATIENCE * seconds {
            marching.advance_to(marching.time() + 0.5)?;
        }
        let marched = marching.summary();
        println!(
            "| {epsilon} | {} | {seconds:.2} | {} | {:.0} | {:.0} | {:.0e} |",
            steady.summary().cycles.unwrap_or_default(),
            marched.rhs_evaluations,
            marched.solve_seconds,
            marched.solve_seconds / seconds,
            distance(&marching.fields(), &answer)
        );
    }
    Ok(())
}

fn growth() -> Result<()> {
    let case = |cells, epsilon| cavity(cells, epsilon, "{ method = 'steady' }");
    println!("| ε | Seconds on 32² cells | On 101² | Ratio |\n|---|---|---|---|");
    for epsilon in [0.1, 1e-3] {
        // The best of three runs by turns, since the coarse one takes only a tenth of a second.
        let [mut coarse, mut fine] = [f64::INFINITY; 2];
        for _ in 0..3 {
            coarse = coarse.min(whole_run(&case(32, epsilon)?, 1)?.1);
            fine = fine.min(whole_run(&case(101, epsilon)?, 1)?.1);
        }
        println!("| {epsilon} | {coarse:.2} | {fine:.2} | {:.1} |", fine / coarse);
    }
    // With so many nodes, what grows with the cells alone is a small part.
    let large = case(24, 1e-3)?.set_all([("velocity.x.nodes", "48"), ("velocity.y.nodes", "48")])?;
    let ((simulation, _), bytes) = with_peak_memory(|| whole_run(&large, 1))?;
    println!("\nIt holds {:.1} copies of f.", bytes / (8.0 * simulation.unknowns() as f64));
    Ok(())
}
