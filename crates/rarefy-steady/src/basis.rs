//! The polynomials of the moment equations: Grad's thirteen, or as many as the velocity grid has.

use std::array::from_fn;

use rarefy_grid::simd::MAX_LANES;
use rarefy_grid::{Conserved, VelocityGrid};

/// The most polynomials of any grid.
pub(crate) const MOST_MOMENTS: usize = 14;

/// `factor` times powers of c_x, c_y, c_z and e, the energy of the reduced dimensions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Monomial {
    pub(crate) factor: f64,
    pub(crate) powers: [usize; 4],
}

pub(crate) type Polynomial = Vec<Monomial>;

/// ψ = 1, cᵢ, E = ½|c|² + e, cᵢcⱼ and cᵢE, in that order. c and e are scaled to the grid, and c is centred on it.
pub(crate) struct Basis {
    pub(crate) polynomials: Vec<Polynomial>,
    /// The number of collision invariants, which come first.
    pub(crate) conserved: usize,
    /// The number of heat fluxes, which come last.
    pub(crate) axes: usize,
    pub(crate) centre: [f64; 3],
    pub(crate) speed: f64,
    /// Each polynomial at each position in a cell. Its second component holds the factor of the reduced energy.
    table: Vec<f64>,
    cell_len: usize,
}

impl Basis {
    pub(crate) fn new(grid: &VelocityGrid) -> Self {
        let axes = grid.axes().len();
        let middle = |nodes: &[f64]| nodes[0].midpoint(nodes[nodes.len() - 1]);
        // The angle and the speed of a polar grid lie around 0.
        let lines = &grid.axes()[..if grid.is_polar() { 1 } else { axes }];
        let centre: [f64; 3] = from_fn(|d| lines.get(d).map_or(0.0, |axis| middle(axis.nodes())));
        let width = lines.iter().map(|axis| axis.width()).fold(0.0, f64::max);
        // A grid spans about eight thermal speeds.
        let speed = if width > 0.0 { width / 8.0 } else { 1.0 };
        let polynomials = polynomials(axes, grid.reduced() > 0);
        let value = |polynomial: &Polynomial, slot: usize| -> f64 {
            let v = grid.velocity(slot);
            let component = slot / grid.component_len();
            let c: [f64; 4] = from_fn(|d| if d < 3 { (v[d] - centre[d]) / speed } else { speed.powi(-2) });
            let terms = polynomial.iter().filter(|term| term.powers[3] == component);
            terms
                .map(|term| term.factor * (0..4).map(|d| c[d].powi(term.powers[d] as i32)).product::<f64>())
                .sum()
        };
        let cell_len = grid.cell_len();
        let table =
            polynomials.iter().flat_map(|psi| (0..cell_len).map(move |slot| value(psi, slot))).collect();
        Self { polynomials, conserved: axes + 2, axes, centre, speed, table, cell_len }
    }

    pub(crate) fn len(&self) -> usize {
        self.polynomials.len()
    }

    /// Writes the moments ⟨ψ f⟩ of a cell.
    #[inline(always)]
    pub(crate) fn project(&self, cell: &[f64], moments: &mut [f64]) {
        for (moment, psi) in moments.iter_mut().zip(self.table.chunks(self.cell_len)) {
            *moment = dot(psi, cell);
        }
    }

    /// Writes Σxₖψₖ as a cell: the part without e, and then the factor of the reduced energy.
    #[inline(always)]
    pub(crate) fn combine(&self, coefficients: &[f64], values: &mut [f64]) {
        values.fill(0.0);
        for (&x, psi) in coefficients.iter().zip(self.table.chunks(self.cell_len)).filter(|(x, _)| **x != 0.0)
        {
            values.iter_mut().zip(psi).for_each(|(value, psi)| *value += x * psi);
        }
    }

    /// The mass, momentum and energy that go with the first moments.
    pub(crate) fn conserved_of(&self, moments: &[f64]) -> Conserved {
        let mass = moments[0];
        let relative: [f64; 3] = from_fn(|d| if d < self.axes { self.speed * moments[1 + d] } else { 0.0 });
        let frame: f64 = (0..3).map(|d| self.centre[d] * (relative[d] + 0.5 * self.centre[d] * mass)).sum();
        Conserved {
            mass,
            momentum: from_fn(|d| relative[d] + self.centre[d] * mass),
            energy: self.speed.powi(2) * moments[1 + self.axes] + frame,
        }
    }

    /// a·∇ᵥψ of each polynomial.
    pub(crate) fn derivatives(&self, acceleration: [f64; 3]) -> Vec<Polynomial> {
        let along = |term: &Monomial, d: usize| {
            let mut powers = term.powers;
            powers[d] = powers[d].checked_sub(1).filter(|_| acceleration[d] != 0.0)?;
            Some(Monomial {
                factor: term.factor * term.powers[d] as f64 * acceleration[d] / self.speed,
                powers,
            })
        };
        let derivative = |psi: &Polynomial| {
            psi.iter().flat_map(|term| (0..3).filter_map(move |d| along(term, d))).collect()
        };
        self.polynomials.iter().map(derivative).collect()
    }

    /// The same for (0, v_z², −v_y·v_z), the centrifugal and the Coriolis acceleration at radius 1.
    pub(crate) fn turnings(&self) -> Vec<Polynomial> {
        let scale = self.speed.powi(2);
        let centrifugal = vec![Monomial { factor: scale, powers: [0, 0, 2, 0] }];
        let coriolis = vec![Monomial { factor: -scale, powers: [0, 1, 1, 0] }];
        let pairs = self.derivatives([0.0, 1.0, 0.0]).into_iter().zip(self.derivatives([0.0, 0.0, 1.0]));
        pairs.map(|(y, z)| [product(&y, &centrifugal), product(&z, &coriolis)].concat()).collect()
    }
}

fn polynomials(axes: usize, has_reduced: bool) -> Vec<Polynomial> {
    let power = |d: usize, factor| vec![Monomial { factor, powers: from_fn(|k| usize::from(k == d)) }];
    let mut energy: Polynomial = (0..axes).flat_map(|d| product(&power(d, 0.5), &power(d, 1.0))).collect();
    energy.extend(power(3, 1.0).into_iter().filter(|_| has_reduced));
    let mut all = vec![vec![Monomial { factor: 1.0, powers: [0; 4] }]];
    all.extend((0..axes).map(|d| power(d, 1.0)));
    all.push(energy.clone());
    // Without reduced dimensions, c_x² follows from the energy and the other squares.
    let pairs = (0..axes).flat_map(|i| (i..axes).map(move |j| (i, j))).skip(usize::from(!has_reduced));
    all.extend(pairs.map(|(i, j)| product(&power(i, 1.0), &power(j, 1.0))));
    all.extend((0..axes).map(|d| product(&power(d, 1.0), &energy)));
    all
}

pub(crate) fn product(first: &Polynomial, second: &Polynomial) -> Polynomial {
    let times = |a: &Monomial, b: &Monomial| Monomial {
        factor: a.factor * b.factor,
        powers: from_fn(|d| a.powers[d] + b.powers[d]),
    };
    first.iter().flat_map(|a| second.iter().map(move |b| times(a, b))).collect()
}

/// The inner product of two cells, in independent partial sums that the compiler can vectorise.
#[inline(always)]
pub(crate) fn dot<A: Copy + Into<f64>, B: Copy + Into<f64>>(first: &[A], second: &[B]) -> f64 {
    let mut sums = [0.0; MAX_LANES];
    for (a, b) in first.as_chunks::<MAX_LANES>().0.iter().zip(second.as_chunks::<MAX_LANES>().0) {
        for lane in 0..MAX_LANES {
            sums[lane] += a[lane].into() * b[lane].into();
        }
    }
    sums.iter().sum()
}

/// Σ|x| over a cell, in the same way.
#[inline(always)]
pub(crate) fn absolute_sum(cell: &[f64]) -> f64 {
    let mut sums = [0.0; MAX_LANES];
    for values in cell.as_chunks::<MAX_LANES>().0 {
        (0..MAX_LANES).for_each(|lane| sums[lane] += values[lane].abs());
    }
    sums.iter().sum()
}
