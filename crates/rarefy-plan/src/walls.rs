//! The limit that walls put on a step.
//!
//! Extrapolating to a wall makes two kinds of mode that no periodic wave has. One sits at the wall, and stays on any
//! mesh. The other is a short wave that gains at each reflection, and fades as 1/n on n cells.
//!
//! A vacuum and a side at a set pressure extrapolate too, and count as walls here.

use std::sync::OnceLock;

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::Semidiscretization;
use rarefy_time::{Complex64, Method, largest_stable};

use crate::envelope::Envelope;
use crate::line::{CELLS, Lines};
use crate::splitting::Splitting;

/// With this many collisions in a step, IMEX is its explicit part on the slow modes.
const STIFF: f64 = 100.0;
/// The limits of the axes combine in a harmonic mean. In it, an axis without walls counts with at most this many
/// times the limit of the interior.
const MOST_SLACK: f64 = 3.0;
/// The gas at a wall is taken to be no hotter than fits this many thermal speeds on the velocity grid.
const LEAST_REACH: f64 = 4.0;

/// A model, and its slow and fast eigenvalues once they are needed.
struct Modes {
    splitting: Splitting,
    eigenvalues: OnceLock<[Vec<Complex64>; 2]>,
}

impl Modes {
    fn of(splitting: Splitting) -> Self {
        Self { splitting, eigenvalues: OnceLock::new() }
    }

    fn eigenvalues(&self) -> &[Vec<Complex64>; 2] {
        // Round-off must not let the conserved totals grow.
        let damped = |value: Complex64| Complex64::new(value.re.min(0.0), value.im);
        self.eigenvalues
            .get_or_init(|| self.splitting.eigenvalues().map(|part| part.into_iter().map(damped).collect()))
    }

    /// The factor by which a step multiplies each mode.
    fn amplifications(&self, method: &Method, step: f64) -> Vec<Complex64> {
        if !method.is_split() {
            self.eigenvalues().iter().flatten().map(|&lambda| method.amplification(lambda, step)).collect()
        } else if self.splitting.rate * step > STIFF {
            let [slow, _] = self.eigenvalues();
            slow.iter().map(|&lambda| method.split_amplification(lambda, Complex64::ZERO, step)).collect()
        } else {
            self.splitting.amplifications(method, step).unwrap_or_else(|| vec![f64::INFINITY.into()])
        }
    }
}

/// One axis along which the gas varies.
enum Axis {
    /// The modes of each wall alone, those of both ends on a short line, and that line's share of the real one.
    Walled { open: Vec<Modes>, closed: Vec<Modes>, shortness: f64 },
    /// The most damped periodic wave.
    Free(Vec<Modes>),
}

/// The modes of the walls of an equation, for an envelope of states.
pub(crate) struct Walls {
    /// Each axis, and its share of Σ1/Δx.
    axes: Vec<(Axis, f64)>,
}

impl Walls {
    /// `None` if there are no walls, or the scheme does not extrapolate to them.
    pub(crate) fn new(equation: &Semidiscretization, envelope: &Envelope, rates: &[f64]) -> Option<Self> {
        equation.extrapolating_sides().next().filter(|_| equation.scheme.order() > 1)?;
        let varying = (0..equation.space.axes().len()).filter(|&axis| equation.varies_along(axis));
        let crossing = |axis: usize| 1.0 / equation.step_spacing(axis);
        // In a corner the modes of the axes add up, as on one line that is finer than either.
        let total: f64 = varying.clone().map(crossing).sum();
        let modes = |splittings: Vec<Splitting>| splittings.into_iter().map(Modes::of);
        let of_axis = |axis: usize| {
            let mut ends: Vec<usize> = equation
                .extrapolating_sides()
                .filter(|side| side.axis == axis)
                .map(|side| side.end)
                .collect();
            if ends.is_empty() {
                return Axis::Free(
                    modes(Lines::new(equation, axis, 1.0 / total, envelope.state).alternating(rates))
                        .collect(),
                );
            }
            let [lower, upper] =
                equation.boundaries[axis].each_ref().map(|end| end.with_gas(vec![Gas::UNIT]));
            if lower == upper && equation.velocity.axes()[axis].is_symmetric() {
                ends.truncate(1);
            }
            let lines =
                Lines::new(equation, axis, 1.0 / total, brought_to_rest(equation, axis, envelope.state));
            let cells = equation.space.axes()[axis].cells;
            ends.retain(|_| cells > CELLS);
            Axis::Walled {
                open: ends.into_iter().flat_map(|end| modes(lines.open(end, rates))).collect(),
                closed: modes(lines.closed(rates)).collect(),
                shortness: (CELLS as f64 / cells as f64).min(1.0),
            }
        };
        Some(Self { axes: varying.map(|axis| (of_axis(axis), crossing(axis) / total)).collect() })
    }

    /// The largest step up to `periodic`, the limit of the interior, in which no mode gains more than `gain(step)`.
    pub(crate) fn limit(&self, method: &Method, periodic: f64, gain: &dyn Fn(f64) -> f64) -> Option<f64> {
        let shortest = method.shortest_step().max(1e-6 * periodic);
        let limit = |all: &[Modes], longest: f64| {
            let is_stable = |modes: &Modes, step: f64| {
                modes
                    .amplifications(method, step)
                    .iter()
                    .all(|factor| factor.norm_sqr() <= gain(step).powi(2))
            };
            let lowered = |limit, modes| largest_stable(shortest, limit, |step| is_stable(modes, step));
            all.iter().try_fold(longest, lowered).unwrap_or(0.0)
        };
        let of_axis = |axis: &Axis| match axis {
            Axis::Free(modes) => limit(modes, MOST_SLACK * periodic),
            Axis::Walled { open, closed, shortness } => {
                let fine = limit(open, periodic);
                fine - shortness * (fine - limit(closed, fine))
            }
        };
        let rate: f64 = self.axes.iter().map(|(axis, share)| share / of_axis(axis)).sum();
        // Round-off in the shares must not pass for a limit.
        let step = if rate * periodic > 1.0 + 1e-9 { rate.recip() } else { periodic };
        (step > shortest).then_some(step)
    }
}

/// The gas at rest across an axis, and so hot that its sound is as fast as the waves of `gas` were.
fn brought_to_rest(equation: &Semidiscretization, axis: usize, mut gas: Gas) -> Gas {
    let thermal_speed = gas.temperature.sqrt() + gas.u[axis].abs() / equation.velocity.gamma().sqrt();
    let grid = &equation.velocity;
    let reach = (0..grid.axes().len()).map(|axis| 0.5 * grid.width(axis)).fold(f64::INFINITY, f64::min);
    gas.temperature = thermal_speed.min(reach / LEAST_REACH).powi(2).max(gas.temperature);
    gas.u[axis] = 0.0;
    gas
}

/// The modes next to one wall.
#[derive(Clone, Debug)]
pub struct WallModes {
    /// The wall.
    pub side: Side,
    /// Their eigenvalues, the least damped first.
    pub eigenvalues: Vec<Complex64>,
    /// What a step multiplies them by. An IMEX step has modes of its own.
    pub amplifications: Vec<Complex64>,
}

/// The modes of a short line across each wall, about `gas` brought to rest, and under a step of `method`.
pub fn wall_modes(equation: &Semidiscretization, gas: Gas, method: &Method, step: f64) -> Vec<WallModes> {
    let rates = [equation.collision.rate(&gas)];
    let of_side = |side: Side| {
        let mesh = &equation.space.axes()[side.axis];
        let lines = Lines::new(
            equation,
            side.axis,
            equation.step_spacing(side.axis),
            brought_to_rest(equation, side.axis, gas),
        );
        let line = if mesh.cells > CELLS { lines.open(side.end, &rates) } else { lines.closed(&rates) };
        line.into_iter().map(Modes::of).map(move |modes| WallModes {
            side,
            amplifications: modes.amplifications(method, step),
            eigenvalues: modes.eigenvalues().concat(),
        })
    };
    equation.extrapolating_sides().flat_map(of_side).collect()
}
