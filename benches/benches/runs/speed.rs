//! The time per update. An update is one unknown in one evaluation, with the Runge-Kutta combinations.

use rarefy::{Case, Result};

use crate::measure::{best_paces, start, streaming_copy, whole_run, with_peak_memory};

type Overrides = &'static [(&'static str, &'static str)];

const CAVITY: Overrides = &[("space.x.cells", "45"), ("space.y.cells", "45"), ("time", "{ end = 1000 }")];

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The paper's shock-bubble from start to end, and the same flow with nothing set by hand.
pub(crate) fn bubble() -> Result<()> {
    println!(
        "| Run | Threads | Evaluations | Seconds | ns per update | Streaming copy, ns | Ratio | Peak MB | Mean difference in ρ |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let paper = Case::load("shock-bubble")?;
    let automatic = paper.set_all([("time.method", "auto"), ("velocity", "{}")])?;
    let mut reference = None;
    for (name, case) in [("as in the paper", &paper), ("auto, fitted grid", &automatic)] {
        for threads in [1, cores()].into_iter().take(cores()) {
            let copy = streaming_copy(threads);
            let ((simulation, seconds), bytes) = with_peak_memory(|| whole_run(case, threads))?;
            let (evaluations, rho) =
                (simulation.summary().rhs_evaluations, simulation.fields()["rho"].to_vec());
            let pace = seconds * 1e9 / (evaluations as f64 * simulation.unknowns() as f64);
            let reference = reference.get_or_insert_with(|| rho.clone());
            let difference =
                rho.iter().zip(reference).map(|(rho, paper)| (rho / *paper - 1.0).abs()).sum::<f64>()
                    / rho.len() as f64;
            println!(
                "| {name} | {threads} | {evaluations} | {seconds:.1} | {pace:.2} | {copy:.2} | {:.1} | {:.0} | {:.2}% |",
                pace / copy,
                bytes / 1e6,
                100.0 * difference
            );
        }
    }
    Ok(())
}

/// Every other path through the right-hand side, against the shock-bubble, on one thread.
pub(crate) fn variants() -> Result<()> {
    const EXPLICIT: (&str, &str) = ("time", "{ end = 1, method = 'rk4', step = 1e-5 }");
    const FLUID: [(&str, &str); 2] =
        [("time", "{ end = 1, method = 'prk4' }"), ("collision.epsilon", "1e-5")];
    const COARSE: &str = "{ from = -8, to = 8, nodes = 16 }";
    let variants: &[(&str, &str, Overrides)] = &[
        ("the same again", "shock-bubble", &[]),
        ("ten times the cells", "shock-bubble", &[("space.x.cells", "632"), ("space.y.cells", "79")]),
        ("weno5", "shock-bubble", &[("space.scheme", "weno5")]),
        ("weno3-shared", "shock-bubble", &[("space.scheme", "weno3-shared")]),
        ("weno5-shared", "shock-bubble", &[("space.scheme", "weno5-shared")]),
        ("16 × 16 nodes over ±8", "shock-bubble", &[("velocity.x", COARSE), ("velocity.y", COARSE)]),
        ("BGK, RK4", "shock-bubble", &[EXPLICIT]),
        ("Shakhov, RK4", "shock-bubble", &[("collision.model", "shakhov"), EXPLICIT]),
        ("ES-BGK, RK4", "shock-bubble", &[("collision.model", "es-bgk"), EXPLICIT]),
        ("ε that varies in space", "shock-bubble", &[("collision.epsilon", "1e-5*(1 + 1e-3*sin(x))")]),
        ("reduced", "shock-bubble", &[("velocity.reduced", "1")]),
        ("IMEX3", "shock-bubble", &[("time.method", "imex3")]),
        (
            "density 1e-12 on the right",
            "shock-bubble",
            &[("initial", "{ rho = 'if(x < 0, 1, 1e-12)', T = 1 }"), EXPLICIT],
        ),
        (
            "tails out to 45σ",
            "shock-bubble",
            &[
                ("initial", "{ rho = '1 + exp(-x^2)', T = 0.22 }"),
                ("velocity.x", "{ from = -21, to = 21, nodes = 64 }"),
                ("space.x.cells", "100"),
            ],
        ),
        ("3D", "blast-3d", &[FLUID[0], FLUID[1], ("space.scheme", "weno3")]),
        ("3D and weno5", "blast-3d", &[FLUID[0], FLUID[1], ("space.scheme", "weno5")]),
        ("cavity on 45 × 45 cells", "cavity", CAVITY),
        ("sod", "sod", &[("time.end", "1000")]),
    ];
    println!(
        "| Variant | ns per update | Ratio to the shock-bubble | Bytes per unknown |\n|---|---|---|---|"
    );
    let mut bubble = start(&Case::load_with("shock-bubble", [("time.end", 10)])?, 1)?;
    for &(name, case, overrides) in variants {
        let (mut variant, bytes) = with_peak_memory(|| {
            let mut variant = start(&Case::load_with(case, overrides.iter().copied())?, 1)?;
            variant.step().map(|()| variant)
        })?;
        let [base, pace] = best_paces([&mut bubble, &mut variant])?;
        println!("| {name} | {pace:.2} | {:.2} | {:.1} |", pace / base, bytes / variant.unknowns() as f64);
    }
    Ok(())
}

/// All cores against one, from a case too small to share to the full shock-bubble.
pub(crate) fn threads() -> Result<()> {
    println!("| Case | Unknowns | ns per update, 1 thread | Speed-up on {} |\n|---|---|---|---|", cores());
    let sod = |cells: usize| Case::load("sod")?.set_all([("space.x.cells", cells), ("time.end", 1000)]);
    let cavity = Case::load_with("cavity", CAVITY.iter().copied())?;
    for case in [sod(100)?, sod(800)?, sod(3200)?, cavity, Case::load("shock-bubble")?] {
        let (mut one, mut all) = (start(&case, 1)?, start(&case, cores())?);
        let [single, shared] = best_paces([&mut one, &mut all])?;
        println!("| {} | {} | {single:.2} | {:.2} |", case.name(), one.unknowns(), single / shared);
    }
    Ok(())
}
