//! A short line of cells between boundaries, in the planner's small model of the velocities.

use faer::Mat;
use rarefy_collision::{Galerkin, Linearization};
use rarefy_grid::{Buffer, Gas, SpaceAxis, SpaceGrid};
use rarefy_kinetic::{LinearTransport, Semidiscretization};
use rarefy_time::Complex64;
use rarefy_transport::{Boundary, Inflow};

use crate::splitting::Splitting;

/// The length of a line. The mode of a wall has decayed within it.
pub(crate) const CELLS: usize = 8;

/// Lines along one axis, in a gas at rest.
pub(crate) struct Lines<'a> {
    equation: &'a Semidiscretization,
    axis: usize,
    spacing: f64,
    gas: Gas,
    model: Galerkin,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(equation: &'a Semidiscretization, axis: usize, spacing: f64, gas: Gas) -> Self {
        let mut gas = equation.collision.properties().background.unwrap_or(Gas { rho: 1.0, ..gas });
        if equation.extrapolating_sides().any(|side| side.axis == axis) {
            gas.u[axis] = 0.0;
        }
        let model =
            Galerkin::new(&Linearization::new(&equation.collision, &equation.velocity, gas), axis..axis + 1);
        Self { equation, axis, spacing, gas, model }
    }

    /// One end of the axis, before a gas that lets every wave leave. Its modes are those of any fine mesh.
    pub(crate) fn open(&self, end: usize, rates: &[f64]) -> Vec<Splitting> {
        let ends = [0, 1].map(|other| if other == end { self.boundary(end) } else { self.absorber() });
        self.between(ends, CELLS, rates)
    }

    /// Both ends of the axis, on as many of its cells as a line may have. Waves that go to and fro add modes.
    pub(crate) fn closed(&self, rates: &[f64]) -> Vec<Splitting> {
        let cells = self.equation.space.axes()[self.axis].cells.min(CELLS);
        self.between([0, 1].map(|end| self.boundary(end)), cells, rates)
    }

    /// The wave that alternates from cell to cell, which is the most damped one of a periodic line.
    pub(crate) fn alternating(&self, rates: &[f64]) -> Vec<Splitting> {
        let symbol = self.equation.scheme.symbol(std::f64::consts::PI) / self.spacing;
        self.at_rates(&self.model.transport(&[symbol; 3]), rates)
    }

    fn absorber(&self) -> Boundary {
        Boundary::Inflow(Inflow::new([self.gas]))
    }

    /// That of the equation, in equilibrium with the gas of the line.
    fn boundary(&self, end: usize) -> Boundary {
        self.equation.boundaries[self.axis][end].with_gas(vec![self.gas])
    }

    /// Applies the solver's transport to each vector of the basis in each cell, and projects the result.
    fn between(&self, ends: [Boundary; 2], cells: usize, rates: &[f64]) -> Vec<Splitting> {
        let mut axes = vec![SpaceAxis::uniform(0.0, 1.0, 1); self.axis];
        axes.push(SpaceAxis::uniform(0.0, cells as f64 * self.spacing, cells));
        let mut boundaries = vec![[Boundary::Periodic, Boundary::Periodic]; self.axis];
        boundaries.push(ends);
        let line = Semidiscretization {
            space: SpaceGrid::new(axes),
            boundaries,
            bodies: Vec::new(),
            ..self.equation.clone()
        };
        let mut transport = LinearTransport::new(line, self.gas);

        let velocity = &self.equation.velocity;
        let basis = self.model.cells(velocity, self.gas);
        let len = velocity.cell_len();
        let size = cells * basis.len();
        let mut matrix = Mat::zeros(size, size);
        for column in 0..size {
            let mut change = Buffer::zeros(cells * len);
            change[column / basis.len() * len..][..len].copy_from_slice(&basis[column % basis.len()][0]);
            let term = transport.apply(&change);
            for row in 0..size {
                let [_, weights] = &basis[row % basis.len()];
                let share: f64 =
                    weights.iter().zip(&term[row / basis.len() * len..]).map(|(w, term)| w * term).sum();
                matrix[(row, column)] = Complex64::from(share);
            }
        }
        self.at_rates(&matrix, rates)
    }

    fn at_rates(&self, transport: &Mat<Complex64>, rates: &[f64]) -> Vec<Splitting> {
        let relative_rates: Vec<f64> =
            self.model.rates().iter().copied().cycle().take(transport.nrows()).collect();
        let at = |&rate: &f64| Splitting {
            transport: transport.clone(),
            rate,
            relative_rates: relative_rates.clone(),
        };
        rates.iter().map(at).collect()
    }
}
