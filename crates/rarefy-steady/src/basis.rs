//! The polynomials of the moment equations: Grad's thirteen, or as many as the velocity grid has.

use std::array::from_fn;

use rarefy_grid::{Conserved, VelocityGrid};

use crate::polynomial::{Monomial, Polynomial, product};
use crate::projection::Projection;

/// The most polynomials of any grid.
pub(crate) const MOST_MOMENTS: usize = 14;

/// ψ = 1, cᵢ, E = ½|c|² + e, cᵢcⱼ and cᵢE, in that order. c and e are scaled to the grid, and c is centred on it.
pub(crate) struct Basis {
    pub(crate) polynomials: Vec<Polynomial>,
    /// The number of collision invariants, which come first.
    pub(crate) conserved: usize,
    /// The number of heat fluxes, which come last.
    pub(crate) axes: usize,
    pub(crate) centre: [f64; 3],
    pub(crate) speed: f64,
    pub(crate) grid: VelocityGrid,
    pub(crate) projection: Projection,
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
        let projection = Projection::new(grid, &polynomials, centre, speed);
        Self { polynomials, conserved: axes + 2, axes, centre, speed, grid: grid.clone(), projection }
    }

    pub(crate) fn len(&self) -> usize {
        self.polynomials.len()
    }

    /// The coefficients of `size`·ψₖ.
    pub(crate) fn unit(&self, k: usize, size: f64) -> [f64; MOST_MOMENTS] {
        from_fn(|other| if other == k { size } else { 0.0 })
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
