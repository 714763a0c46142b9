//! What the errors of a study are measured against.

use std::array::from_fn;
use std::fmt;

use rarefy_grid::{Buffer, Gas, Moments};
use rarefy_kinetic::Semidiscretization;

use super::Refine;
use crate::notation::rounded;
use crate::setup::{Problem, Remarks, initial_profile};
use crate::{Case, Fields, Result, exact_euler};

/// ε is negligible while heat diffuses over fewer cells than this, which is less than a scheme smears a contact.
const SMEARED_CELLS: f64 = 3.0;
/// Streaming a Maxwellian takes a fit for every node. With more nodes, a finer run is cheaper.
const MOST_STREAMED_NODES: usize = 2048;

/// What the errors of a study are measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reference {
    /// The exact solution of the Euler equations for two uniform states.
    Riemann,
    /// f(x − vt, v, 0) on the nodes of the velocity grid, whose own error it therefore shares.
    FreeStreaming,
    /// The next finer level.
    Successive,
}

impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Riemann => "the exact Riemann solution of the Euler equations",
            Self::FreeStreaming => "free streaming, f(x − vt, v, 0), on the same velocity nodes",
            Self::Successive => "successive refinement, each level against the next finer one",
        })
    }
}

impl Reference {
    /// The best reference for these levels of a problem.
    pub(super) fn choose(problem: &Problem, refine: Refine, cases: &[Case]) -> Self {
        let is_riemann = || cases.iter().all(|case| exact_euler(case, case.end_time()).is_some());
        let is_fluid = |case: &Case| {
            let collision = &problem.equation.collision;
            let diffusivities =
                |gas: Gas| collision.extreme_rates(gas).map(move |rate| gas.temperature / rate);
            let layer =
                (problem.given_gas().flat_map(diffusivities).fold(0.0, f64::max) * case.end_time()).sqrt();
            layer <= SMEARED_CELLS * case.spec().space.smallest_spacing()
        };
        match refine {
            Refine::Space if streams_freely(problem) => Self::FreeStreaming,
            Refine::Space if cases.iter().all(is_fluid) && is_riemann() => Self::Riemann,
            Refine::Epsilon if is_riemann() => Self::Riemann,
            _ => Self::Successive,
        }
    }

    /// What this reference cannot show, given the error of the velocity grid in the finest run.
    pub(super) fn caveat(self, velocity_error: f64) -> Option<String> {
        match self {
            Self::FreeStreaming => Some(format!(
                "the reference shares the velocity nodes, so these errors leave out the velocity grid's own, \
                 which is about {}; refine velocity to measure it",
                rounded(velocity_error)
            )),
            Self::Riemann | Self::Successive => None,
        }
    }

    /// The reference at the end of a case, unless that is another run.
    pub(super) fn fields(self, case: &Case) -> Result<Option<Fields>> {
        match self {
            Self::Riemann => Ok(exact_euler(case, case.end_time())),
            Self::FreeStreaming => streamed(&Problem::new(case)?).map(Some),
            Self::Successive => Ok(None),
        }
    }
}

fn streams_freely(problem: &Problem) -> bool {
    let equation = &problem.equation;
    !equation.collision.properties().collides
        && equation.space.cuts().is_none()
        && !equation.space.is_axisymmetric()
        && equation.force == [0.0; 3]
        && equation.schedule.is_none()
        && (0..equation.space.axes().len()).all(|axis| equation.is_periodic(axis))
        && (problem.distribution.is_some() || equation.velocity.component_len() <= MOST_STREAMED_NODES)
}

/// The moments of f(x − vt, v, 0).
fn streamed(problem: &Problem) -> Result<Fields> {
    let Semidiscretization { space, velocity: grid, .. } = &problem.equation;
    let case = &problem.case;
    let time = problem.time.end;
    let len = grid.cell_len();
    let nodes = grid.component_len();
    let mut profile = initial_profile(case, &mut Remarks::default())?;
    let slots: Vec<usize> = grid.slots().filter(|&slot| slot < nodes).collect();
    let (mut f, mut start) = (Buffer::zeros(len), Buffer::zeros(len));
    let mut moments = Vec::new();
    for centre in space.centres() {
        for &slot in &slots {
            let v = grid.velocity(slot);
            let origin: [f64; 3] = from_fn(|d| match space.axes().get(d) {
                Some(axis) if axis.cells > 1 => {
                    axis.from + (centre[d] - v[d] * time - axis.from).rem_euclid(axis.length())
                }
                _ => centre[d],
            });
            if let Some(given) = &problem.distribution {
                f[slot] = grid.weight(slot) * given.at(origin, v);
                if grid.reduced() > 0 {
                    f[slot + nodes] = given.energy_per_mass(grid, origin) * f[slot];
                }
            } else {
                problem.equation.write_equilibria(std::iter::once(profile(origin)?), &mut start);
                (slot..len).step_by(nodes).for_each(|slot| f[slot] = start[slot]);
            }
        }
        moments.push(Moments::of(grid, &f));
    }
    if !moments.iter().all(|cell| cell.gas.is_physical()) {
        return Err(case.error(
            "initial",
            "is not a gas between the cell centres",
            "make it positive everywhere",
        ));
    }
    Ok(Fields::of_moments(time, space, case, &moments))
}
