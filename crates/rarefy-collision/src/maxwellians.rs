//! The discrete Maxwellians of a batch of cells (Mieussens, 2000).
//!
//! A cell's algebra is a chain of exponentials and divisions that does not fill a SIMD vector. So here each lane
//! holds a cell, and only the passes over a cell's nodes have nodes in the lanes.

use std::array::from_fn;
use std::f64::consts::TAU;

use rarefy_grid::simd::{Lanes, MAX_LANES, Pack, Simd};
use rarefy_grid::{Buffer, Gas, VelocityAxis, VelocityGrid};

use crate::gaussian::{Gaussian, PowerSums};
use crate::gram::{Gram, Invariants};
use crate::lanes::{Gases, Sums};
use crate::plane::PlaneGaussian;

/// Newton's method stops at this error. The linear correction that always follows leaves its square.
const TOLERANCE: f64 = 1e-7;
const MAX_ITERATIONS: usize = 40;
/// A Gaussian of less variance than this times Δv² sits on two nodes, and cannot carry three moments.
const LEAST_VARIANCE: f64 = 0.15;

/// An axis needs this many nodes to carry a mass, a momentum and an energy.
pub(crate) const FEWEST_NODES: usize = 3;

/// How well the grid carries a gas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// A Maxwellian has its moments.
    Exact,
    /// The gas is too cold for the spacing of the grid, or too hot for its width. The nearest Maxwellian
    /// times a polynomial has its moments, and may be negative in places.
    Approximate,
    /// It is no gas, or its velocity lies outside the grid.
    Impossible,
}

/// M = `scale`·w·exp(b·c − |c|²/2θ) at the nodes, with c = v − u.
///
/// It is a product of one factor per axis, so fitting it takes sums along the axes alone. On a polar grid it is
/// a factor along x times one for each row.
#[derive(Clone, Debug)]
pub(crate) struct Maxwellians<S: Simd> {
    pub(crate) simd: S,
    pub(crate) gas: Gases<S>,
    pub(crate) theta: Pack<S>,
    pub(crate) b: [Pack<S>; 3],
    pub(crate) scale: Pack<S>,
    pub(crate) gram: Gram<S>,
    pub(crate) fits: [Fit; MAX_LANES],
    /// The product of `scale` and the factors along y and z, for each row.
    pub(crate) rows: Vec<Pack<S>>,
    pub(crate) factors: [Vec<Pack<S>>; 3],
    /// On a polar grid, the factor of each row, which stands in for those along y and z.
    pub(crate) plane: Vec<Pack<S>>,
    /// The factor along x, as one padded row for each cell.
    columns: Buffer,
    theta_range: [f64; 2],
}

impl<S: Simd> Maxwellians<S> {
    pub(crate) fn new(simd: S, grid: &VelocityGrid) -> Self {
        let spacing = separate_axes(grid).iter().map(|axis| axis.spacing()).fold(0.0, f64::max);
        let width = (0..grid.axes().len()).map(|axis| grid.width(axis)).fold(0.0, f64::max);
        let one = simd.splat(1.0);
        let mut factors: [_; 3] = from_fn(|d| vec![one; grid.shape()[d]]);
        factors[0].resize(grid.row_len(), simd.splat(0.0));
        Self {
            simd,
            gas: Gases::splat(simd, Gas::UNIT),
            theta: one,
            b: [simd.splat(0.0); 3],
            scale: one,
            gram: Gram::new(simd, &[], 1.0, one),
            fits: [Fit::Impossible; MAX_LANES],
            rows: vec![one; grid.rows().len()],
            factors,
            plane: vec![one; if grid.is_polar() { grid.rows().len() } else { 0 }],
            columns: Buffer::zeros(S::F64_LANES * grid.row_len()),
            theta_range: [LEAST_VARIANCE * spacing * spacing, width * width],
        }
    }

    /// Becomes the Maxwellians whose discrete moments are those of `gas`, by Newton's method on (b, 1/θ).
    ///
    /// A lane that has converged keeps its parameters, so its result does not depend on the others.
    #[inline(always)]
    pub(crate) fn fit(&mut self, grid: &VelocityGrid, gas: Gases<S>) {
        let coldest = self.coldest(grid, &gas);
        let hottest = self.theta_range[1];
        self.start(gas, gas.temperature.max(coldest).min(hottest));
        let is_physical = gas.are_physical();
        for iteration in 1..=MAX_ITERATIONS {
            let norm = self.evaluate(grid, true);
            let miss = self.miss(grid);
            let [x, y, z] = miss.linear;
            let is_centred = (x * x + y * y + z * z).is_below(TOLERANCE * TOLERANCE * self.theta);
            let is_exact = miss.quadratic.abs().is_below(TOLERANCE * self.theta);
            let room = (-miss.quadratic).if_positive(self.theta - coldest, hottest - self.theta);
            let has_converged = is_centred * is_exact.max(room.is_below(f64::MIN_POSITIVE)) * is_physical;
            let is_pending = is_physical - has_converged;
            if is_pending.sum() == 0.0 || iteration == MAX_ITERATIONS {
                self.note_fits(has_converged, is_exact);
                return self.spread_over_nodes(grid, gas.rho / norm);
            }
            self.improve(&miss, coldest, is_pending);
        }
    }

    /// Becomes the continuous Maxwellians of `gas`, sampled at the nodes. Returns the share of ρ that they hold.
    #[inline(always)]
    pub(crate) fn sample(&mut self, grid: &VelocityGrid, gas: Gases<S>) -> Pack<S> {
        self.start(gas, gas.temperature);
        let norm = self.evaluate(grid, false);
        let width = (TAU * gas.temperature).sqrt();
        let mut exact_norm = width;
        for _ in 1..grid.axes().len() {
            exact_norm = exact_norm * width;
        }
        self.note_fits(gas.are_physical(), self.simd.splat(1.0));
        self.spread_over_nodes(grid, gas.rho / exact_norm);
        norm / exact_norm
    }

    /// The factor along x of one cell.
    #[inline(always)]
    pub(crate) fn columns(&self, grid: &VelocityGrid, lane: usize) -> &[f64] {
        &self.columns[lane * grid.row_len()..]
    }

    /// The energy of the reduced dimensions per unit mass, in one cell.
    #[inline(always)]
    pub(crate) fn reduced_energy(&self, grid: &VelocityGrid, lane: usize) -> f64 {
        0.5 * grid.reduced() as f64 * self.theta.lane(lane)
    }

    /// The polynomial P for which M·P cancels these conserved moments.
    #[inline(always)]
    pub(crate) fn cancelling(&self, sums: &Sums<S>) -> Invariants<S> {
        let factor = -1.0 / self.gas.rho;
        let mut linear = sums.momentum;
        let mut quadratic = 2.0 * sums.energy;
        for (d, linear) in linear.iter_mut().enumerate() {
            let central = sums.momentum[d] - self.gas.u[d] * sums.mass;
            quadratic = quadratic - self.gas.u[d] * (sums.momentum[d] + central);
            *linear = factor * central;
        }
        self.gram.solve(&Invariants { constant: factor * sums.mass, linear, quadratic: factor * quadratic })
    }

    /// The means of 1, c and |c|² that the gas has and the Maxwellian lacks.
    #[inline(always)]
    pub(crate) fn miss(&self, grid: &VelocityGrid) -> Invariants<S> {
        let Invariants { linear: [x, y, z], quadratic, .. } = self.gram.mean;
        Invariants {
            constant: self.simd.splat(0.0),
            linear: [-x, -y, -z],
            quadratic: grid.degrees_of_freedom() * self.gas.temperature - quadratic,
        }
    }

    /// The least θ that the nodes around each gas can carry. Those of a polar grid part with the distance from its axis.
    #[inline(always)]
    fn coldest(&self, grid: &VelocityGrid, gas: &Gases<S>) -> Pack<S> {
        let everywhere = self.simd.splat(self.theta_range[0]);
        if !grid.is_polar() {
            return everywhere;
        }
        let gap = self.simd.gather(|lane| {
            let gas = gas.lane(lane);
            grid.gap(1, &gas.u, gas.temperature).max(grid.gap(2, &gas.u, gas.temperature))
        });
        everywhere.max(LEAST_VARIANCE * gap * gap)
    }

    #[inline(always)]
    fn start(&mut self, gas: Gases<S>, theta: Pack<S>) {
        self.gas = gas;
        self.theta = theta;
        self.b = [self.simd.splat(0.0); 3];
    }

    /// Takes a Newton step in the pending lanes. It is damped, so that it cannot throw the Gaussian off the grid.
    #[inline(always)]
    fn improve(&mut self, miss: &Invariants<S>, coldest: Pack<S>, is_pending: Pack<S>) {
        let hottest = self.theta_range[1];
        let gamma = 0.5 / self.theta;
        let wanted = (gamma - self.gram.solve(miss).quadratic).max(0.5 * gamma).min(2.0 * gamma);
        let theta = (0.5 / wanted).max(coldest).min(hottest);
        let step = self.gram.solve_given(miss, gamma - 0.5 / theta);
        let longest = (8.0 * gamma).sqrt();
        self.theta = is_pending.if_positive(theta, self.theta);
        for (b, step) in self.b.iter_mut().zip(step.linear) {
            *b = is_pending.if_positive(*b + step.max(-longest).min(longest), *b);
        }
    }

    /// Computes the factors and their Gram matrix, and returns the product of their sums.
    #[inline(always)]
    fn evaluate(&mut self, grid: &VelocityGrid, is_resolved: bool) -> Pack<S> {
        let simd = self.simd;
        let curvature = -0.5 / self.theta;
        let mut norm = simd.splat(1.0);
        let mut powers = [[norm; 4]; 3];
        for (d, axis) in separate_axes(grid).iter().enumerate() {
            let gaussian = Gaussian { centre: self.gas.u[d], slope: self.b[d], curvature };
            let factor = &mut self.factors[d][..axis.nodes().len()];
            let PowerSums([total, c1, c2, c3, c4]) =
                if is_resolved && axis.is_uniform() && factor.len() >= FEWEST_NODES {
                    gaussian.write_by_recurrence(simd, axis, factor)
                } else {
                    gaussian.write(simd, axis, factor)
                };
            let inverse = 1.0 / total;
            powers[d] = [c1 * inverse, c2 * inverse, c3 * inverse, c4 * inverse];
            norm = norm * total;
        }
        if grid.is_polar() {
            let centre = [self.gas.u[1], self.gas.u[2]];
            let gaussian = PlaneGaussian { centre, slope: [self.b[1], self.b[2]], curvature };
            let moments = gaussian.write(simd, grid.rows(), &mut self.plane);
            self.gram = Gram::polar(simd, powers[0], &moments, grid.reduced() as f64, self.theta);
            return norm * moments.total;
        }
        self.gram = Gram::new(simd, &powers[..grid.axes().len()], grid.reduced() as f64, self.theta);
        norm
    }

    #[inline(always)]
    fn note_fits(&mut self, is_possible: Pack<S>, is_exact: Pack<S>) {
        for (lane, fit) in self.fits[..S::F64_LANES].iter_mut().enumerate() {
            *fit = match (is_possible.lane(lane) > 0.0, is_exact.lane(lane) > 0.0) {
                (false, _) => Fit::Impossible,
                (true, false) => Fit::Approximate,
                (true, true) => Fit::Exact,
            };
        }
    }

    /// Lays the factors out for passes over the nodes.
    #[inline(always)]
    fn spread_over_nodes(&mut self, grid: &VelocityGrid, scale: Pack<S>) {
        self.scale = scale;
        let [along_x, along_y, along_z] = &self.factors;
        if grid.is_polar() {
            for (row, &across) in self.rows.iter_mut().zip(&self.plane) {
                *row = scale * across;
            }
        } else {
            for (k, &along_z) in along_z.iter().enumerate() {
                let plane = scale * along_z;
                for (row, &along_y) in self.rows[k * along_y.len()..].iter_mut().zip(along_y) {
                    *row = plane * along_y;
                }
            }
        }
        let count = grid.row_len() / S::F64_LANES;
        let mut columns = self.simd.write(&mut self.columns, S::F64_LANES * count);
        for (column, nodes) in along_x.chunks_exact(S::F64_LANES).enumerate() {
            for lane in 0..S::F64_LANES {
                columns.set(lane * count + column, self.simd.gather(|node| nodes[node].lane(lane)));
            }
        }
    }
}

/// The axes along which a Maxwellian has a factor of its own.
#[inline(always)]
fn separate_axes(grid: &VelocityGrid) -> &[VelocityAxis] {
    if grid.is_polar() { &grid.axes()[..1] } else { grid.axes() }
}
