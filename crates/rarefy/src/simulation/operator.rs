//! The right-hand side at any f, and its Jacobian, for a program that tries an integrator of its own.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_kinetic::{Layout, Part};

use super::Simulation;
use super::jacobian::Jacobian;
use super::right_hand_side::{RightHandSide, state_shape};
use crate::Result;

impl Simulation {
    /// All the unknowns. Without reduced dimensions or internal energy, that is [`Self::distribution`].
    ///
    /// With them, an axis of length 2 follows the space axes. It holds f, and then the energy that f carries in those
    /// degrees of freedom, which is f·T/2 for each in equilibrium, with RT for T in SI units.
    pub fn state(&self) -> ArrayD<f64> {
        let values = Layout::new(&self.equation().velocity).values(self.solution.domain.own_cells());
        ArrayD::from_shape_vec(self.state_shape(), values).expect("a value for each unknown")
    }

    /// ∂f/∂t at any `f` that is laid out like [`Self::state`], as a step would compute it. The run is not affected.
    ///
    /// Values may be negative. Collisions need a positive density and temperature in each cell, unless they are
    /// linearized. Boundary values and the force are those of the present time.
    ///
    /// ```
    /// let mut simulation = rarefy::Simulation::new(&rarefy::Case::load("density-wave")?)?;
    /// // One step of the midpoint rule.
    /// let (f, step) = (simulation.state(), 1e-3);
    /// let middle = &f + 0.5 * step * simulation.rhs(f.view())?;
    /// let next = &f + step * simulation.rhs(middle.view())?;
    /// simulation.advance_to(step)?;
    /// assert!((next - simulation.state()).iter().all(|error| error.abs() < 1e-6));
    /// # Ok::<(), rarefy::Error>(())
    /// ```
    pub fn rhs(&mut self, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.rhs_at(self.time(), f)
    }

    /// Like [`Self::rhs`], with the boundary values and the force of another time.
    pub fn rhs_at(&mut self, time: f64, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.right_hand_side()?.of_array(Part::Whole, time, f)
    }

    /// The part −v·∇f − a·∇ᵥf of [`Self::rhs`], with the boundaries. It takes any signed `f`.
    pub fn transport(&mut self, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.transport_at(self.time(), f)
    }

    /// Like [`Self::transport`], with the boundary values and the force of another time.
    pub fn transport_at(&mut self, time: f64, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.right_hand_side()?.of_array(Part::Transport, time, f)
    }

    /// The rest of [`Self::rhs`]: the collision term, with its factor ν/ε.
    pub fn collisions(&mut self, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        let time = self.time();
        self.right_hand_side()?.of_array(Part::Collisions, time, f)
    }

    /// The derivative of [`Self::rhs`] at the present state.
    pub fn jacobian(&self) -> Result<Jacobian> {
        self.jacobian_at(self.time(), self.state().view())
    }

    /// The same at another time and state.
    pub fn jacobian_at(&self, time: f64, f: ArrayViewD<f64>) -> Result<Jacobian> {
        Jacobian::new(self.equation(), self.options.resources(), time, f)
    }

    fn right_hand_side(&mut self) -> Result<&mut RightHandSide> {
        let rhs = match self.right_hand_side.take() {
            Some(rhs) => rhs,
            None => Box::new(RightHandSide::new(self.equation(), self.options.resources())?),
        };
        Ok(self.right_hand_side.insert(rhs))
    }

    /// The shape of [`Self::state`]: the cells along each axis, the components if there are two, and the nodes.
    pub fn state_shape(&self) -> Vec<usize> {
        state_shape(self.equation())
    }
}
