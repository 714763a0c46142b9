//! Transport plus collisions about one uniform gas, for a wave of any wavenumber.

use rarefy_collision::{Collision, Jacobian, Linearization, WaveMatrix};
use rarefy_grid::{Gas, VelocityGrid};
use rarefy_kinetic::Semidiscretization;
use rarefy_plan::{Choice, penalised_amplifications, split_amplifications};
use rarefy_time::{Complex64, Method};

use super::work;
use crate::{Error, ErrorKind, Result};

/// The eigenvalues of a wave, the least damped first, and what a step multiplies its modes by.
pub(super) type Modes = (Vec<Complex64>, Vec<Complex64>);

/// The linearized equation in a uniform medium.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    pub(super) equation: Semidiscretization,
    pub(super) gas: Gas,
    /// ν/ε.
    pub(super) rate: f64,
    operator: Linearization,
    /// The term's own, if `operator` is only a stand-in for it.
    jacobian: Option<Jacobian>,
    /// That of the term less its penalty, if an IMEX method takes the two apart.
    remainder: Option<Jacobian>,
}

impl Linear {
    /// It is not ready before [`Self::differentiated`], which may take long.
    pub(super) fn new(equation: Semidiscretization, gas: Gas) -> Self {
        Self {
            rate: equation.collision.rate(&gas),
            operator: Linearization::new(&equation.collision, &equation.velocity, gas),
            jacobian: None,
            remainder: None,
            equation,
            gas,
        }
    }

    fn is_stand_in(&self) -> bool {
        !self.equation.collision.properties().rates.are_exact()
    }

    /// With the Jacobians that the steps of `method` need.
    pub(super) fn differentiated(self, method: &Method) -> Result<Self> {
        let numerical = |jacobian: fn(&Collision, &VelocityGrid, Gas) -> Option<Jacobian>| {
            jacobian(&self.equation.collision, &self.equation.velocity, self.gas).ok_or_else(|| {
                Error::new(
                    ErrorKind::RunFailed,
                    "the collision term is not finite near the Maxwellian of the state",
                    "check that the collision model writes a finite value at every unknown",
                )
            })
        };
        let jacobian = self.is_stand_in().then(|| numerical(Jacobian::new)).transpose()?;
        let is_penalised = self.is_stand_in() && method.is_split();
        let remainder = is_penalised.then(|| numerical(Jacobian::of_remainder)).transpose()?;
        Ok(Self { jacobian, remainder, ..self })
    }

    /// The number of moments that collisions conserve.
    pub(super) fn invariants(&self) -> usize {
        self.operator.invariants()
    }

    /// An estimate of the seconds that [`Self::modes`] takes.
    pub(super) fn seconds(&self, theta: [f64; 3], method: &Method) -> f64 {
        let Self { equation, operator, .. } = self;
        let symbols = equation.symbols(theta);
        if self.is_stand_in() {
            let mirrors = Jacobian::mirrors(&equation.collision, &equation.velocity, self.gas);
            mirrors
                .parities(&operator.transport(&symbols))
                .iter()
                .map(|block| work::dense(block.size(), method))
                .sum()
        } else {
            work::structured(&operator.deflated(self.rate, &symbols), method)
        }
    }

    /// The modes of a wave if collisions had the rate `rate`, unless they do not converge.
    pub(super) fn modes(&self, rate: f64, theta: [f64; 3], choice: &Choice) -> Option<Modes> {
        let (Self { operator, .. }, Choice { method, step, .. }) = (self, choice);
        let symbols = self.equation.symbols(theta);
        // Collisions that are so many times faster are the same ones on a clock that is.
        let speed_up = if rate == self.rate { 1.0 } else { rate / self.rate };
        let slowed = || operator.transport(&symbols.map(|symbol| symbol / speed_up));
        let mut values = match &self.jacobian {
            Some(jacobian) => jacobian.eigenvalues(&slowed())?.iter().map(|value| value * speed_up).collect(),
            None => operator.eigenvalues(rate, &symbols)?,
        };
        values.sort_by(|a: &Complex64, b| b.re.total_cmp(&a.re));
        let factors = if let Some((whole, remainder)) = self.jacobian.as_ref().zip(self.remainder.as_ref()) {
            penalised_amplifications(whole, remainder, &slowed(), method, step * speed_up)?
        } else if method.is_split() {
            split_amplifications(operator, rate, &symbols, method, *step)?
        } else {
            values.iter().map(|&lambda| method.amplification(lambda, *step)).collect()
        };
        Some((values, factors))
    }

    pub(super) fn matrix(&self, theta: [f64; 3]) -> WaveMatrix {
        let symbols = self.equation.symbols(theta);
        match &self.jacobian {
            Some(jacobian) => jacobian.matrix(&self.operator.transport(&symbols)),
            None => self.operator.matrix(self.rate, &symbols),
        }
    }
}

pub(super) fn not_converged() -> Error {
    Error::new(ErrorKind::RunFailed, "the eigenvalues did not converge", "try another ε or velocity grid")
}
