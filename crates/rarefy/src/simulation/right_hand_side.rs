//! The solver's kernel on a program's own arrays, with the checks that those need.

use ndarray::{ArrayD, ArrayViewD};
use rarefy_grid::SpaceGrid;
use rarefy_kinetic::{Evaluator, Part, Resources, Semidiscretization};

use crate::notation::{describe_cell, rounded};
use crate::{Error, Result};

/// It takes arrays of the [`state_shape`].
pub(super) struct RightHandSide {
    evaluator: Evaluator,
    space: SpaceGrid,
    pub(super) shape: Vec<usize>,
}

/// The cells along each axis, the components if there are two, and the nodes along each axis.
pub(super) fn state_shape(equation: &Semidiscretization) -> Vec<usize> {
    let components = Some(equation.velocity.components()).filter(|&components| components > 1);
    let nodes = equation.velocity.axes().iter().map(|axis| axis.nodes().len());
    equation.space.shape().into_iter().chain(components).chain(nodes).collect()
}

impl RightHandSide {
    pub(super) fn new(equation: &Semidiscretization, resources: Resources) -> Result<Self> {
        let evaluator =
            Evaluator::new(equation, resources).map_err(|cause| Error::no_threads(cause, "ask for fewer"))?;
        Ok(Self { evaluator, space: equation.space.clone(), shape: state_shape(equation) })
    }

    pub(super) fn of_array(&mut self, part: Part, time: f64, f: ArrayViewD<f64>) -> Result<ArrayD<f64>> {
        self.check_shape(f.shape())?;
        let values =
            self.of_values(part, time, f.as_standard_layout().as_slice().expect("it is contiguous"))?;
        Ok(self.shaped(values))
    }

    pub(super) fn of_values(&mut self, part: Part, time: f64, f: &[f64]) -> Result<Vec<f64>> {
        if !time.is_finite() {
            return Err(Error::bad_input(format!("cannot evaluate at t = {time}"), "give a finite time"));
        }
        let (term, is_finite, incidents) = self.evaluator.evaluate(part, time, f);
        if let Some(time) = incidents.bad_time {
            let message = format!("a boundary value or the force cannot be used at t = {}", rounded(time));
            return Err(Error::bad_input(message, "keep to times at which they are finite, and give a gas"));
        }
        let whole = self.space.region();
        let in_gas = incidents.troubled.iter().filter(|&&cell| !self.space.is_solid(cell));
        if let Some(cell) = in_gas.map(|&cell| whole.index(cell)).min() {
            let message =
                format!("f has no equilibrium or no collision rate at {}", describe_cell(&self.space, cell));
            let help = "give finite values, with a positive density and temperature in every cell; if they come \
                        from an integrator, its steps may be unstable";
            return Err(Error::bad_input(message, help));
        }
        if !is_finite && let Some(index) = term.iter().position(|value| !value.is_finite()) {
            let place = describe_cell(&self.space, index / (term.len() / whole.count()));
            let help = "give finite values of a moderate size, and a gas beside any side at a set pressure";
            return Err(Error::bad_input(format!("the rate of change of f is not finite at {place}"), help));
        }
        Ok(term)
    }

    pub(super) fn check_shape(&self, shape: &[usize]) -> Result<()> {
        if shape == self.shape {
            return Ok(());
        }
        let help = format!(
            "give the shape {:?} of the simulation's state, which also holds the energy of any reduced dimensions",
            self.shape
        );
        Err(Error::bad_input(format!("f has the shape {shape:?}"), help))
    }

    pub(super) fn shaped(&self, values: Vec<f64>) -> ArrayD<f64> {
        ArrayD::from_shape_vec(self.shape.clone(), values).expect("a value for each unknown")
    }
}
