//! The Jacobian of the right-hand side, by difference quotients.
//!
//! With a linear scheme, one step suits all unknowns. The weights of WENO feel the relative change of each value, and f
//! spans many decades. So what they add is differenced apart, with a step for each band of magnitudes.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_kinetic::{Part, Resources, Semidiscretization, range};

use super::right_hand_side::RightHandSide;
use crate::{Error, Result};

/// The relative size of the changes in a difference quotient. It balances round-off against curvature.
const DIFFERENCE: f64 = 1e-5;
/// The same for WENO, whose weights turn within a change of a thousandth.
const WENO_DIFFERENCE: f64 = 1e-6;
/// The offsets and the weights of the central difference of fourth order.
const STENCIL: [(f64, f64); 2] = [(1.0, 8.0 / 12.0), (2.0, -1.0 / 12.0)];
/// The values in a band differ by at most this factor.
const BAND: f64 = 100.0;
/// A band acts through the weights on values up to this many times its least. In larger ones it would drown in round-off.
const REACH: f64 = 1e5;
/// A change of less than this share of a term is round-off: as a rule, and for certain.
const ROUND_OFF: [f64; 2] = [2e-15, 1e-13];

/// The derivative of [`Simulation::rhs`](crate::Simulation::rhs) at one state and time, as a linear map.
///
/// With a linear scheme, a product takes four evaluations and errs by about 1e-9 of the largest eigenvalue. WENO adds
/// eight for every two decades that f spans, and errs by about 1e-6, or 1e-5 at walls and with shared weights. There a
/// node acts by the linear weights on other nodes whose f is over 1e5 times its own.
pub struct Jacobian {
    /// The right-hand side with the linear form of the scheme.
    linear: RightHandSide,
    weno: Option<Weno>,
    state: Vec<f64>,
    time: f64,
    /// The quadrature weight and the squared speed of each node.
    nodes: Vec<(f64, f64)>,
}

/// What a scheme with nonlinear weights needs besides.
struct Weno {
    rhs: RightHandSide,
    bands: Vec<Band>,
    /// For each unknown, the size of the values that its transport is made of.
    sizes: Vec<f64>,
    /// The greatest |v|/Δx.
    rate: f64,
}

/// The unknowns whose values are of one magnitude.
struct Band {
    least: f64,
    unknowns: Vec<usize>,
    /// Whether each unknown of a cell is among them in some cell.
    has_node: Vec<bool>,
}

impl Jacobian {
    /// Fails if the right-hand side cannot be evaluated at `f`.
    pub(super) fn new(
        equation: &Semidiscretization,
        resources: Resources,
        time: f64,
        f: ArrayViewD<f64>,
    ) -> Result<Self> {
        let linearized = Semidiscretization { scheme: equation.scheme.linear(), ..equation.clone() };
        let mut linear = RightHandSide::new(&linearized, resources)?;
        linear.of_array(Part::Whole, time, f.view())?;
        let state: Vec<f64> = f.iter().copied().collect();
        let weno =
            (equation.scheme != linearized.scheme).then(|| Weno::new(equation, resources, time, &state));
        let grid = &equation.velocity;
        let node = |slot| (grid.weight(slot), grid.velocity(slot).iter().map(|v| v * v).sum());
        let nodes = grid.slots().take(grid.unknowns() / grid.components()).map(node).collect();
        Ok(Self { linear, weno: weno.transpose()?, state, time, nodes })
    }

    /// The shape of the arrays that it takes and gives, which is that of [`Simulation::state`](crate::Simulation::state).
    pub fn shape(&self) -> &[usize] {
        &self.linear.shape
    }

    /// Its product with a `change` of f.
    pub fn apply(&mut self, change: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.linear.check_shape(change.shape())?;
        let change: Vec<f64> = change.iter().copied().collect();
        if !change.iter().all(|value| value.is_finite()) {
            return Err(Error::bad_input("the change of f is not finite", "give finite values"));
        }
        let step = DIFFERENCE / self.relative_size(&change);
        let Self { linear, weno, state, time, .. } = self;
        let mut product = derivative(state, &change, step, |f| linear.of_values(Part::Whole, *time, f))?;
        if let Some(weno) = weno {
            weno.add(linear, *time, state, &change, &mut product)?;
        }
        Ok(linear.shaped(product))
    }

    /// The most that a change is of f in any cell: in its largest value, its mass or its energy.
    fn relative_size(&self, change: &[f64]) -> f64 {
        let sizes = |values: &[f64]| {
            values.iter().zip(&self.nodes).fold(
                [0.0; 3],
                |[peak, mass, energy], (value, (weight, squared))| {
                    [
                        value.abs().max(peak),
                        mass + weight * value.abs(),
                        energy + weight * value.abs() * squared,
                    ]
                },
            )
        };
        let parts = change.chunks(self.nodes.len()).zip(self.state.chunks(self.nodes.len()));
        let ratios = parts
            .flat_map(|(change, f)| sizes(change).into_iter().zip(sizes(f)).map(|(part, all)| part / all));
        // A cell without gas sets no scale, and where all are so, the map is linear.
        let relative = ratios.filter(|ratio| ratio.is_finite()).fold(0.0, f64::max);
        if relative > 0.0 { relative } else { largest(change) }
    }
}

impl Weno {
    fn new(equation: &Semidiscretization, resources: Resources, time: f64, state: &[f64]) -> Result<Self> {
        let mut rhs = RightHandSide::new(equation, resources)?;
        let transport = rhs.of_values(Part::Transport, time, state)?;
        let grid = &equation.velocity;
        let [_, speed] = range(grid.slots().flat_map(|slot| grid.velocity(slot)).map(f64::abs));
        let widths =
            equation.space.axes().iter().flat_map(|axis| (0..axis.cells).map(|cell| axis.width(cell)));
        let rate = speed / range(widths)[0];
        let sizes = state.iter().zip(transport).map(|(f, term)| f.abs() + term.abs() / rate).collect();

        // At 0 the weights have no derivative, and the linear ones stand in.
        let band = |&index: &usize| state[index].abs().log(BAND).floor() as i32;
        let mut unknowns: Vec<usize> = (0..state.len()).filter(|&index| state[index].is_normal()).collect();
        unknowns.sort_by_cached_key(band);
        let described = |unknowns: &[usize]| {
            let mut has_node = vec![false; grid.unknowns()];
            unknowns.iter().for_each(|index| has_node[index % grid.unknowns()] = true);
            Band { least: BAND.powi(band(&unknowns[0])), unknowns: unknowns.into(), has_node }
        };
        let bands = unknowns.chunk_by(|a, b| band(a) == band(b)).map(described).collect();
        Ok(Self { rhs, bands, sizes, rate })
    }

    /// Adds to a `product` the derivative of its transport less that of the `linear` scheme.
    fn add(
        &mut self,
        linear: &mut RightHandSide,
        time: f64,
        state: &[f64],
        change: &[f64],
        product: &mut [f64],
    ) -> Result<()> {
        let mut excess = |f: &[f64]| {
            let (own, plain) =
                (self.rhs.of_values(Part::Transport, time, f)?, linear.of_values(Part::Transport, time, f)?);
            Ok(own.iter().zip(plain).map(|(own, plain)| own - plain).collect())
        };
        let negligible = ROUND_OFF[1] * largest(change);
        let is_moved = |band: &&Band| band.unknowns.iter().any(|&index| change[index].abs() > negligible);
        for Band { least, unknowns, has_node } in self.bands.iter().filter(is_moved) {
            let mut part = vec![0.0; change.len()];
            unknowns.iter().for_each(|&index| part[index] = change[index]);
            let [step, _] =
                range(unknowns.iter().map(|&index| WENO_DIFFERENCE * (state[index] / change[index]).abs()));
            let terms = derivative(state, &part, step, &mut excess)?;
            for (index, (term, &size)) in terms.into_iter().zip(&self.sizes).enumerate() {
                // Across a front, a node's own f may be out of reach. What stands clear of round-off there still counts.
                let round_off = match (size < REACH * least, has_node[index % has_node.len()]) {
                    (true, _) => ROUND_OFF[0],
                    (false, true) => ROUND_OFF[1],
                    (false, false) => continue,
                };
                if (step * term).abs() > round_off * self.rate * size {
                    product[index] += term;
                }
            }
        }
        Ok(())
    }
}

/// That of a `function` at `state` along `change`. It is 0 if that is so small that the `step` is infinite.
fn derivative(
    state: &[f64],
    change: &[f64],
    step: f64,
    mut function: impl FnMut(&[f64]) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let mut sums = vec![0.0; state.len()];
    let mut value_at = |distance: f64| {
        function(&Vec::from_iter(state.iter().zip(change).map(|(f, change)| f + distance * change)))
    };
    for (offset, weight) in STENCIL.into_iter().filter(|_| step.is_normal()) {
        let (ahead, behind) = (value_at(offset * step)?, value_at(-offset * step)?);
        for ((sum, ahead), behind) in sums.iter_mut().zip(ahead).zip(behind) {
            *sum += weight * (ahead - behind) / step;
        }
    }
    Ok(sums)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
