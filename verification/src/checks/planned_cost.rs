//! What `plan` foresees, against the runs themselves.

use rarefy::{Case, ErrorKind, plan};

use crate::Bound::{AtLeast, Exactly, Within};
use crate::tools::{as_advised, case};
use crate::{Check, Group, Result, Trial};

/// How far the planned evaluations may be from those of the run, relatively.
const COST_ERROR: f64 = 0.15;

const AUTO: &str = "time.method=auto";
/// Coarse grids keep the flows in two and three dimensions cheap.
const COARSE_BUBBLE: [&str; 4] =
    ["space.x.cells=80", "space.y.cells=6", "velocity.x.nodes=22", "velocity.y.nodes=22"];
const COARSE_BLAST: [&str; 3] = ["space.x.cells=10", "space.y.cells=10", "space.z.cells=10"];
/// The built-in cases that run to their end time.
const BUILT_IN: [(&str, &[&str]); 8] = [
    ("sod", &[]),
    ("sod-transitional", &[]),
    ("sod-rarefied", &[]),
    ("density-wave", &[]),
    ("two-beams", &[]),
    ("shock-bubble", &COARSE_BUBBLE),
    ("shock-bubble-mach2", &COARSE_BUBBLE),
    ("blast-3d", &COARSE_BLAST),
];

/// Changes to `sod` whose waves come from a jump, from a wall and from an inflow.
const JUMP: &[&str] = &[];
const STREAM_ON_A_WALL: &[&str] =
    &["initial={ rho = 1, ux = 1.5, T = 0.25 }", "boundary={ x_lower = 'outflow', x_upper = 'specular' }"];
const INFLOW: &[&str] = &[
    "initial={ rho = 0.125, T = 0.25 }",
    "boundary={ x_lower = { type = 'inflow', rho = 1, T = 1 }, x_upper = 'outflow' }",
];
const SOURCES: [(&str, &[&str]); 3] = [("a jump", JUMP), ("a wall", STREAM_ON_A_WALL), ("an inflow", INFLOW)];

/// The steps that are set by hand, as shares of the limit for the initial gas.
const SHARES: [f64; 6] = [0.4, 0.5, 0.6, 0.7, 0.85, 0.97];

pub(super) fn checks() -> Vec<Check> {
    let cost_claim = "`plan` foresees the evaluations of a run to within 15%.";
    let warning_claim = "A step that is set by hand is warned of only if the first waves break it, and the \
                         values in the warning work.";
    vec![
        Check::new(Group::Stability, "planned-cost", cost_claim, planned_cost),
        Check::new(Group::Stability, "wave-warning", warning_claim, wave_warning),
    ]
}

fn planned_cost(trial: &mut Trial) -> Result {
    for (name, grids) in BUILT_IN {
        let given = case(name, grids)?;
        let automatic = given.set("time.method", "auto")?;
        compare(trial, name, &given)?;
        if automatic.to_toml() != given.to_toml() {
            compare(trial, &format!("{name}, auto"), &automatic)?;
        }
    }
    compare(trial, "sod with 50 frames", &case("sod", &[AUTO, "output.every=0.003"])?)?;
    compare(trial, "sod with ν = ρ", &case("sod", &[AUTO, "collision.frequency=rho"])?)?;
    compare(trial, "a stream on a wall", &case("sod", &[STREAM_ON_A_WALL, &[AUTO]].concat())?)?;
    compare(trial, "an inflow", &case("sod", &[INFLOW, &[AUTO]].concat())?)?;

    let warned =
        rarefy::builtin_cases().iter().map(|builtin| Ok(plan(&Case::load(builtin.name())?)?.warnings.len()));
    let warnings: usize = warned.sum::<Result<usize>>()?;
    trial.measure("warnings in the plans of the built-in cases", warnings as f64, Exactly(0.0));
    Ok(())
}

fn compare(trial: &mut Trial, label: &str, case: &Case) -> Result {
    let planned = plan(case)?.rhs_evaluations as f64;
    let taken = trial.solve(case)?.summary().rhs_evaluations as f64;
    trial.measure(format!("planned over taken, {label}"), planned / taken, Within(COST_ERROR, 1.0));
    Ok(())
}

fn wave_warning(trial: &mut Trial) -> Result {
    for (source, overrides) in SOURCES {
        let flow = case("sod", overrides)?;
        let limit = plan(&flow)?.largest_step.ok_or("the plan has no stable step")?;
        let mut warned = 0;
        let mut wrong = 0;
        for share in SHARES {
            let case = flow.set("time.step", format!("{:e}", share * limit))?;
            let Some(warning) = plan(&case)?.warnings.pop() else { continue };
            warned += 1;
            let is_repeated = trial.start(&case)?.take_warnings().contains(&warning);
            let is_right = !works(trial, &case)? && works(trial, &as_advised(&case, &warning)?)?;
            wrong += u32::from(!(is_repeated && is_right));
        }
        trial.measure(format!("steps that are warned of, {source}"), warned.into(), AtLeast(1.0));
        trial.measure(format!("warnings that are wrong, {source}"), wrong.into(), Exactly(0.0));
    }
    Ok(())
}

/// Whether a run reaches its end with no step taken again.
fn works(trial: &Trial, case: &Case) -> Result<bool> {
    let mut simulation = trial.start(case)?;
    match simulation.run() {
        Err(error) if error.kind() == ErrorKind::RunFailed => Ok(false),
        result => Ok(result.map(|()| simulation.summary().retries == 0)?),
    }
}
