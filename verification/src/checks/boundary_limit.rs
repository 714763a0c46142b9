//! The planner's largest stable step between boundaries, against runs below and above it.

use rarefy::{Case, plan};

use super::step_limit::{GROWN, STEPS, gain, limit};
use crate::Bound::{AtMost, Exactly};
use crate::{Check, Group, Result, Trial};

/// A disturbance may gain this much as it crosses the mesh, since the operator is not normal.
const BOUNDED: f64 = 10.0;

/// So small that WENO keeps its linear weights until it has grown.
const DISTURBANCE: f64 = 1e-8;

const TUBE: &str = r#"
space.x = { from = 0, to = 1, cells = 48 }
velocity = { x = { from = -4.5, to = 4.5, nodes = 8 }, reduced = 2 }
collision.epsilon = 1
initial = { rho = 1, T = 1 }
time.end = 1
"#;

const BOUNDARIES: [(&str, &str); 6] = [
    ("diffuse walls", "{ type = 'wall' }"),
    ("walls of accommodation 0.5", "{ type = 'wall', accommodation = 0.5 }"),
    ("walls of accommodation 0", "{ type = 'wall', accommodation = 0 }"),
    ("mirrors", "specular"),
    ("inflows", "{ type = 'inflow', rho = 1, T = 1 }"),
    ("outflows", "outflow"),
];
const SCHEMES: [&str; 8] =
    ["upwind1", "upwind3", "upwind5", "weno3", "weno5", "weno5-z", "weno3-shared", "weno5-shared"];
/// A method of each family, and the ε at which it is run.
const METHODS: [(&str, &[f64]); 5] = [
    ("rk4", &[1.0, 1e-2, 1e-4]),
    ("prk4", &[1e-4, 1e-8]),
    ("telescopic", &[1e-6]),
    ("imex3", &[1.0, 1e-3, 1e-8]),
    ("imex4", &[1e-2, 1e-8]),
];

pub(super) fn checks() -> Vec<Check> {
    let claim = |place, beyond| {
        format!(
            "{place}, a disturbance stays bounded at 0.95 of the planned limit of Δt, and grows at {beyond}."
        )
    };
    vec![
        Check::new(Group::Stability, "boundary-limit", claim("Between any boundaries", "1.15"), in_a_tube)
            .slow(),
        Check::new(
            Group::Stability,
            "wall-limit",
            claim("On few cells and in corners", "1.15, or in 2D at 1.35"),
            elsewhere,
        ),
    ]
}

/// What has gone wrong in the runs so far.
#[derive(Default)]
struct Misses {
    largest_gain: f64,
    survivors: u32,
}

impl Misses {
    fn run(&mut self, trial: &Trial, case: &Case, method: &str, epsilon: f64) -> Result {
        let mut case = case.set("time.method", method)?.set("collision.epsilon", format!("{epsilon:e}"))?;
        if method == "telescopic" {
            // Inner steps that only halve the fast modes leave work for the levels.
            case = case.set("time.inner_step", format!("{:e}", 0.5 * epsilon))?.set("time.k", 3)?;
            // This method is stepped from outside, which cannot set the energy of reduced dimensions.
            case = case.set_all([
                ("velocity.reduced", "0"),
                ("velocity.y", "{ rule = 'gauss-hermite', nodes = 3 }"),
            ])?;
        }
        let case = case.set("time.end", STEPS * limit(&plan(&case)?)?)?;
        let planned = plan(&case)?;
        let below = gain(trial, &case, &planned, 0.95, DISTURBANCE)?;
        // The modes of several axes are added as if all peaked together, which leaves more room.
        let beyond = if case.shape().len() > 1 { 1.35 } else { 1.15 };
        let above = gain(trial, &case, &planned, beyond, DISTURBANCE)?;
        self.largest_gain = self.largest_gain.max(below);
        self.survivors += u32::from(above < GROWN);
        Ok(())
    }

    fn report(self, trial: &mut Trial, name: &str) {
        trial
            .measure(format!("largest gain at 0.95, {name}"), self.largest_gain, AtMost(BOUNDED))
            .snapshot_tolerance(2e-2);
        trial.measure(format!("runs that do not grow, {name}"), self.survivors.into(), Exactly(0.0));
    }
}

fn in_a_tube(trial: &mut Trial) -> Result {
    for (name, boundary) in BOUNDARIES {
        let mut misses = Misses::default();
        for scheme in SCHEMES {
            let case = Case::from_toml_with(TUBE, [("boundary.x", boundary), ("space.scheme", scheme)])?;
            for (method, epsilons) in METHODS {
                for &epsilon in epsilons {
                    // Without collisions a growing wave leaves through an open end, so it needs room to grow first.
                    let cells = if epsilon == 1.0 && name.ends_with("flows") { 320 } else { 48 };
                    misses.run(trial, &case.set("space.x.cells", cells)?, method, epsilon)?;
                }
            }
        }
        misses.report(trial, name);
    }
    Ok(())
}

fn elsewhere(trial: &mut Trial) -> Result {
    let plane = [
        ("space.x.cells", "12"),
        ("space.y", "{ from = 0, to = 1.5, cells = 12 }"),
        (
            "velocity",
            "{ x = { rule = 'half-range-hermite', nodes = 8 }, y = { rule = 'half-range-hermite', nodes = 6 }, reduced = 1 }",
        ),
    ];
    let wall = "{ type = 'wall', accommodation = 0.5 }";
    let places: [(&str, Vec<(&str, &str)>); 5] = [
        ("4 cells", vec![("space.x.cells", "4")]),
        ("16 cells", vec![("space.x.cells", "16")]),
        ("a wall and an inflow", vec![("boundary.x_upper", "{ type = 'inflow', rho = 1, T = 1 }")]),
        ("a box", [&plane[..], &[("boundary.y", wall)]].concat()),
        ("a channel", [&plane[..], &[("boundary.y", "periodic")]].concat()),
    ];
    for (name, overrides) in places {
        let mut misses = Misses::default();
        for scheme in ["upwind3", "upwind5"] {
            let case = Case::from_toml_with(TUBE, [("boundary.x", wall), ("space.scheme", scheme)])?;
            let case = case.set_all(overrides.iter().copied())?;
            for (method, epsilon) in [("rk4", 1.0), ("prk4", 1e-6), ("imex3", 1e-3), ("imex4", 1e-8)] {
                misses.run(trial, &case, method, epsilon)?;
            }
        }
        misses.report(trial, name);
    }
    Ok(())
}
