//! The planner's largest stable step, against runs a little below and a little above it.

use ndarray::ArrayD;
use rarefy::{Case, ErrorKind, Plan, Simulation, plan};
use rarefy_time::{Integrator, Level, Method, Ode, Projective, Tableau};

use crate::Bound::{AtMost, Exactly};
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

/// The length of a run, in largest steps.
pub(super) const STEPS: f64 = 150.0;
/// The size of the disturbance: far above round-off, and far below the gas.
const DISTURBANCE: f64 = 1e-6;
/// A disturbance has grown once its norm has gained this factor.
pub(super) const GROWN: f64 = 100.0;
/// The planner lets a mode gain a tenth over a run.
const BOUNDED: f64 = 1.1;

const SCHEMES: [&str; 3] = ["upwind1", "upwind3", "upwind5"];

const LINE: &str = r#"
space.x = { from = 0, to = 1, cells = 24 }
velocity.x = { from = -5, to = 5, nodes = 16 }
collision = { model = "linearized-bgk", epsilon = 1 }
initial = { rho = 1, T = 1 }
boundary.x = "periodic"
time.end = 1
"#;

type Overrides = &'static [(&'static str, &'static str)];

const MOVING: Overrides = &[("collision.model", "bgk"), ("initial.ux", "0.7"), ("initial.T", "1.3")];
const PLANE: Overrides = &[
    ("space.x.cells", "10"),
    ("space.y", "{ from = 0, to = 1.5, cells = 10 }"),
    ("velocity.x", "{ rule = 'gauss-hermite', nodes = 6 }"),
    ("velocity.y", "{ rule = 'gauss-hermite', nodes = 4 }"),
    ("boundary.y", "periodic"),
];

/// Every combination of these methods, schemes and ε.
struct Family {
    name: &'static str,
    methods: &'static [&'static str],
    schemes: &'static [&'static str],
    epsilons: &'static [f64],
    overrides: Overrides,
    /// Methods of first and second order amplify the long waves of high-order schemes at any Δt. Their
    /// limit is where that reaches a tenth over the run, and nothing sudden happens beyond it.
    has_sharp_limit: bool,
}

const fn family(name: &'static str, methods: &'static [&'static str], epsilons: &'static [f64]) -> Family {
    Family { name, methods, schemes: &SCHEMES, epsilons, overrides: &[], has_sharp_limit: true }
}

const FAMILIES: [Family; 12] = [
    family("RK3 and RK4", &["rk3", "rk4"], &[1.0, 1e-2, 1e-5]),
    Family { schemes: &["upwind1"], ..family("forward Euler and RK2", &["fe", "rk2"], &[1.0, 1e-2, 1e-5]) },
    family("PRK3 and PRK4", &["prk3", "prk4"], &[3e-4, 1e-5, 1e-8]),
    Family { overrides: &[("time.corrected", "true")], ..family("corrected PRK4", &["prk4"], &[3e-4, 1e-8]) },
    Family { schemes: &["upwind1"], ..family("PFE and PRK2", &["pfe", "prk2"], &[3e-4, 1e-8]) },
    family("telescopic", &["telescopic"], &[1e-5]),
    family("IMEX3", &["imex3"], &[1.0, 1e-2, 1e-8]),
    family("IMEX4", &["imex4"], &[1.0, 1e-2, 1e-8]),
    Family { schemes: &["upwind1"], ..family("IMEX2", &["imex2"], &[1.0, 1e-2, 1e-8]) },
    Family {
        schemes: &["upwind3", "upwind5"],
        has_sharp_limit: false,
        ..family("low order in time and high in space", &["fe", "rk2", "imex2"], &[1.0, 1e-2])
    },
    Family { overrides: MOVING, ..family("a moving, hot gas", &["rk4", "prk4", "imex3"], &[1e-4]) },
    Family { overrides: PLANE, schemes: &["upwind3"], ..family("2D", &["rk3", "prk3", "imex3"], &[1e-4]) },
];

pub(super) fn checks() -> Vec<Check> {
    let claim = "A small disturbance stays bounded at 0.95 of the planned limit of Δt, and grows at 1.1.";
    vec![Check::new(Group::Stability, "step-limit", claim, step_limit)]
}

fn step_limit(trial: &mut Trial) -> Result {
    for Family { name, methods, schemes, epsilons, overrides, has_sharp_limit } in FAMILIES {
        let (mut below, mut survivors) = (Vec::new(), 0);
        for (method, scheme) in methods.iter().flat_map(|a| schemes.iter().map(move |b| (*a, *b))) {
            for epsilon in epsilons {
                let mut case =
                    Case::from_toml_with(LINE, [("time.method", method), ("space.scheme", scheme)])?
                        .set_all(overrides.iter().copied())?
                        .set("collision.epsilon", format!("{epsilon:e}"))?;
                if method == "telescopic" {
                    // Inner steps that only halve the fast modes leave work for the levels.
                    case = case.set("time.inner_step", format!("{:e}", 0.5 * epsilon))?.set("time.k", 3)?;
                }
                let case = case.set("time.end", STEPS * limit(&plan(&case)?)?)?;
                let planned = plan(&case)?;
                below.push(gain(trial, &case, &planned, 0.95, DISTURBANCE)?);
                survivors +=
                    u32::from(has_sharp_limit && gain(trial, &case, &planned, 1.1, DISTURBANCE)? < GROWN);
            }
        }
        trial
            .measure(format!("largest gain at 0.95, {name}"), max_norm(below), AtMost(BOUNDED))
            .snapshot_tolerance(1e-2);
        if has_sharp_limit {
            trial.measure(
                format!("runs that gain less than {GROWN} at 1.1, {name}"),
                survivors.into(),
                Exactly(0.0),
            );
        }
    }
    Ok(())
}

pub(super) fn limit(plan: &Plan) -> Result<f64> {
    Ok(plan.largest_linear_step.ok_or("the plan has no stable step")?)
}

/// The largest factor that a disturbance of this size gains between any two times of a run at this share of the
/// limit. The run stops once it has grown.
pub(super) fn gain(trial: &Trial, case: &Case, plan: &Plan, share: f64, size: f64) -> Result<f64> {
    let step = share * limit(plan)?;
    let mut case = case.set("time.step", format!("{step:e}"))?;
    if let (Some(inner_step), Some(k)) = (plan.inner_step, plan.k) {
        case = case.set("time.inner_step", format!("{inner_step:e}"))?.set("time.k", k)?;
    }
    let mut simulation = trial.start(&case)?;
    let uniform = simulation.distribution();
    let mut f = disturbed(&uniform, size);
    simulation.set_distribution(f.view())?;
    // Transport and linearized collisions both shrink ∫δf²/M.
    let norm = |f: &ArrayD<f64>| f.iter().zip(&uniform).map(|(f, m)| (f - m).powi(2) / m).sum::<f64>().sqrt();
    let (mut least, mut gain) = (norm(&f), 0.0);
    for _ in 0..(case.end_time() / step) as usize {
        if plan.method == "telescopic" {
            telescopic_step(&mut simulation, plan, step, &mut f)?;
        } else {
            match simulation.step() {
                Err(error) if error.kind() == ErrorKind::RunFailed => return Ok(f64::INFINITY),
                result => result?,
            }
            f = simulation.distribution();
        }
        let now = norm(&f);
        (gain, least) = (max_norm([gain, now / least]), least.min(now));
        if gain > GROWN {
            break;
        }
    }
    Ok(gain)
}

/// With noise in every cell and node, so that every mode is present.
fn disturbed(uniform: &ArrayD<f64>, size: f64) -> ArrayD<f64> {
    let mut f = uniform.clone();
    // The squares of the integers spread evenly over the period of the sine.
    f.iter_mut().zip(0u32..).for_each(|(f, n)| *f *= 1.0 + size * f64::from(n * n).sin());
    f
}

/// A case cannot set levels, and would get new ones for another Δt. This steps the right-hand side with those of the plan.
fn telescopic_step(simulation: &mut Simulation, plan: &Plan, step: f64, f: &mut ArrayD<f64>) -> Result {
    let levels = plan.levels.iter().map(|&(k, m)| Ok(Level::new(k, m)?)).collect::<Result<Vec<_>>>()?;
    let (Some(inner_step), Some(k), false) = (plan.inner_step, plan.k, levels.is_empty()) else {
        return Err("the plan has no inner levels".into());
    };
    let method = Projective::new(Tableau::rk4(), inner_step, k)?.corrected(plan.corrected).telescopic(levels);
    let (shape, mut state, mut outcome) = (f.raw_dim(), f.iter().copied().collect::<Vec<f64>>(), Ok(()));
    let mut ode = Ode::new(state.len(), |_, state: &[f64], slope: &mut [f64]| {
        let stage = ndarray::ArrayViewD::from_shape(shape.clone(), state).expect("the shape of f");
        outcome = outcome.clone().and(simulation.set_distribution(stage));
        slope.iter_mut().zip(simulation.slope()).for_each(|(slope, value)| *slope = value);
    });
    Integrator::new().step(&Method::Projective(method), &mut ode, 0.0, step, &mut state);
    *f = ArrayD::from_shape_vec(shape, state)?;
    Ok(outcome?)
}
