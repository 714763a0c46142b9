//! What the errors of a study are measured against.

use std::array::from_fn;
use std::fmt;

use rarefy_case::{Initial, Model};
use rarefy_grid::{Buffer, Gas, Moments};

use super::Refine;
use super::norms::is_periodic;
use crate::setup::Problem;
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
    /// f(x − vt, v, 0) on the nodes of the velocity grid.
    FreeStreaming,
    /// The next finer level.
    Successive,
}

impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Riemann => "the exact Riemann solution of the Euler equations",
            Self::FreeStreaming => "the exact solution of free streaming",
            Self::Successive => "successive refinement, each level against the next finer one",
        })
    }
}

impl Reference {
    /// The best reference for these levels of a problem.
    pub(super) fn choose(problem: &Problem, refine: Refine, cases: &[Case]) -> Self {
        let is_riemann = || cases.iter().all(|case| exact_euler(case, case.end_time()).is_some());
        let is_fluid = |case: &Case| {
            let diffusivity = |gas: &Gas| gas.temperature / problem.collision.rate(gas);
            let layer = (problem.given_gas().map(diffusivity).fold(0.0, f64::max) * case.end_time()).sqrt();
            layer <= SMEARED_CELLS * case.spec().space.smallest_spacing()
        };
        match refine {
            Refine::Space if streams_freely(problem) => Self::FreeStreaming,
            Refine::Space if cases.iter().all(is_fluid) && is_riemann() => Self::Riemann,
            Refine::Epsilon if is_riemann() => Self::Riemann,
            _ => Self::Successive,
        }
    }

    /// The exact solution at the end of a case, if this is one.
    pub(super) fn fields(self, case: &Case) -> Result<Option<Fields>> {
        match self {
            Self::Riemann => Ok(exact_euler(case, case.end_time())),
            Self::FreeStreaming => streamed(&Problem::new(case)?).map(Some),
            Self::Successive => Ok(None),
        }
    }
}

fn streams_freely(problem: &Problem) -> bool {
    let spec = problem.case.spec();
    spec.collision.model == Model::None
        && spec.force == [0.0; 3]
        && (0..spec.space.axes.len()).all(|axis| is_periodic(&problem.case, axis))
        && (problem.starts_out_of_equilibrium() || problem.velocity.component_len() <= MOST_STREAMED_NODES)
}

/// The moments of f(x − vt, v, 0).
fn streamed(problem: &Problem) -> Result<Fields> {
    let (case, space, grid) = (&problem.case, &problem.space, &problem.velocity);
    let (time, len, nodes) = (case.end_time(), grid.cell_len(), grid.component_len());
    let slots: Vec<usize> = grid.slots().filter(|&slot| slot < nodes).collect();
    let (mut f, mut start) = (Buffer::zeros(len), Buffer::zeros(len));
    let mut moments = Vec::new();
    for centre in space.region().cells().map(|cell| space.centre(cell)) {
        for &slot in &slots {
            let v = grid.velocity(slot);
            let origin: [f64; 3] = from_fn(|d| match space.axes().get(d) {
                Some(axis) if axis.cells > 1 => {
                    axis.from + (centre[d] - v[d] * time - axis.from).rem_euclid(axis.to - axis.from)
                }
                _ => centre[d],
            });
            match &case.spec().initial {
                Initial::Moments { rho, u, thermal } => {
                    let (rho, u) = (rho.eval(&origin), u.each_ref().map(|u| u.eval(&origin)));
                    let gas = Gas { rho, u, temperature: thermal.temperature(rho, &origin) };
                    problem.write_equilibria(std::iter::once(gas), &mut start);
                    (slot..len).step_by(nodes).for_each(|slot| f[slot] = start[slot]);
                }
                Initial::Distribution { f: given, temperature } => {
                    f[slot] = grid.weight(slot) * given.eval(&[origin, v].concat());
                    if grid.reduced() > 0 {
                        f[slot + nodes] = 0.5 * grid.reduced() as f64 * temperature.eval(&origin) * f[slot];
                    }
                }
                Initial::File(_) => unreachable!("a space study refuses a table"),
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
    Ok(Fields::of_moments(time, space, grid.axes().len(), &moments))
}
