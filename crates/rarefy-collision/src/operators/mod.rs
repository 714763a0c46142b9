//! The table of collision operators. Each has a file of its own, and a variant and a match arm here.

mod bgk;
mod boltzmann;
mod custom;
mod es_bgk;
mod linearized;
mod none;
mod sampled;
mod shakhov;

use pulp::Arch;
use rarefy_grid::VelocityGrid;
use rarefy_grid::simd::Simd;

pub use self::boltzmann::Boltzmann;
pub use self::custom::{CellValues, Custom, CustomTerm};
use crate::modes::{Modes, Nodes};
use crate::operator::{Batch, Operator, Properties};

/// How the gas collides. Every model has the viscosity μ = pε/ν.
///
/// Collisions need 3 nodes on each velocity axis, Shakhov's model 5, and the Boltzmann operator 8.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// (ν/ε)(M − f), with the discrete Maxwellian that has the moments of f.
    Bgk,
    /// The same with the continuous Maxwellian sampled at the nodes, which does not conserve.
    SampledBgk,
    /// BGK linearized about (ρ, u, T) = (1, 0, 1).
    LinearizedBgk,
    /// Shakhov's model: the heat flux relaxes at Pr·ν/ε, and all else at ν/ε.
    Shakhov {
        /// Pr, which is positive.
        prandtl: f64,
    },
    /// Holway's ellipsoidal model: the stress relaxes at ν/ε, and all else at Pr·ν/ε.
    EsBgk {
        /// Pr, which is positive, and at least (D − 1)/D in D velocity dimensions.
        prandtl: f64,
    },
    /// The Boltzmann operator over ε. It has its own ν = ρT^(1 − ω), and no implicit stage.
    Boltzmann(Boltzmann),
    /// Free-molecular flow.
    None,
    /// A program's own term.
    #[doc(hidden)]
    Custom(Custom),
}

/// Evaluates `$body` with `$operator` bound to the [`Operator`] of a model.
macro_rules! with_operator {
    ($model:expr, $operator:ident => $body:expr) => {
        match *$model {
            Model::Bgk => {
                let $operator = &bgk::Bgk;
                $body
            }
            Model::SampledBgk => {
                let $operator = &sampled::SampledBgk;
                $body
            }
            Model::LinearizedBgk => {
                let $operator = &linearized::LinearizedBgk;
                $body
            }
            Model::Shakhov { prandtl } => {
                let $operator = &shakhov::Shakhov { prandtl };
                $body
            }
            Model::EsBgk { prandtl } => {
                let $operator = &es_bgk::EsBgk { prandtl };
                $body
            }
            Model::None => {
                let $operator = &none::Collisionless;
                $body
            }
            Model::Boltzmann(ref $operator) => $body,
            Model::Custom(ref $operator) => $body,
        }
    };
}

/// An operator with its work space, which takes one batch after another.
pub(crate) type Kernel = Box<dyn FnMut(Batch) + Send + Sync>;

impl Model {
    pub(crate) fn properties(&self) -> Properties {
        with_operator!(self, operator => operator.properties())
    }

    pub(crate) fn has_factors(&self) -> bool {
        fn of<O: Operator>(_: &O) -> bool {
            O::HAS_FACTORS
        }
        with_operator!(self, operator => of(operator))
    }

    pub(crate) fn linearization(&self, nodes: &Nodes) -> Modes {
        with_operator!(self, operator => operator.linearization(nodes))
    }

    /// The kernel in the instruction set `arch`.
    pub(crate) fn kernel(&self, arch: Arch, grid: &VelocityGrid) -> Kernel {
        struct Build<'a>(&'a Model, &'a VelocityGrid);
        impl pulp::WithSimd for Build<'_> {
            type Output = Kernel;
            fn with_simd<S: Simd>(self, simd: S) -> Kernel {
                self.0.kernel_in(simd, self.1)
            }
        }
        arch.dispatch(Build(self, grid))
    }

    pub(crate) fn kernel_in<S: Simd>(&self, simd: S, grid: &VelocityGrid) -> Kernel {
        with_operator!(self, operator => {
            let mut work = operator.work_space(simd, grid);
            let operator = operator.clone();
            Box::new(move |mut batch| {
                for first in (0..batch.outcomes.len()).step_by(S::F64_LANES) {
                    operator.collide(simd, &mut work, batch.part(first, S::F64_LANES));
                }
            })
        })
    }
}
