//! A program's own collision model.

use std::fmt;
use std::sync::Arc;

use rarefy_collision::{CellValues, Custom};

use crate::State;

/// A collision term (ν/ε)·q(f) of your own, for [`Case::with_collision`](crate::Case::with_collision).
///
/// The solver removes the mass, momentum and energy of q, as the Maxwellian times a polynomial in
/// 1, v and |v|², before it multiplies by the case's ν/ε. So every model conserves to round-off at any ε.
///
/// ```
/// use rarefy::{Case, Cell, CollisionModel};
///
/// struct Bgk;
///
/// impl CollisionModel for Bgk {
///     fn name(&self) -> &str {
///         "my BGK"
///     }
///
///     fn rates(&self) -> [f64; 2] {
///         [1.0, 1.0]
///     }
///
///     fn collide(&self, cell: &Cell, q: &mut [f64]) {
///         for ((q, m), f) in q.iter_mut().zip(cell.maxwellian()).zip(cell.f()) {
///             *q = m - f;
///         }
///     }
/// }
///
/// let fields = rarefy::solve(&Case::load("sod")?.with_collision(Bgk))?.fields();
/// assert!((fields["rho"][48] - 0.583).abs() < 0.02);
/// # Ok::<(), rarefy::Error>(())
/// ```
pub trait CollisionModel: Send + Sync + 'static {
    /// What `case.toml` and checkpoints call the model. Include any parameters.
    fn name(&self) -> &str;

    /// The slowest and the fastest rate at which q damps a departure from equilibrium: `[1.0, 1.0]` for M − f.
    ///
    /// Steps are planned to be stable for all rates between them. They must lie from 1e-6 to 1e6.
    fn rates(&self) -> [f64; 2];

    /// Writes all of q, which is laid out like [`Cell::f`]. Several threads may call it at once.
    ///
    /// A value that is not finite, or left unwritten, fails the step.
    fn collide(&self, cell: &Cell<'_>, q: &mut [f64]);
}

/// The gas in one cell, as a [`CollisionModel`] sees it.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a>(&'a CellValues);

impl Cell<'_> {
    /// The ρ, u and T of f.
    pub fn state(&self) -> State {
        self.0.gas.into()
    }

    /// The velocity of each node, with vₓ slowest; zero along axes that the case lacks.
    pub fn velocities(&self) -> &[[f64; 3]] {
        &self.0.velocities
    }

    /// The quadrature weight of each node: ∫φ dv ≈ Σ wφ.
    pub fn weights(&self) -> &[f64] {
        &self.0.weights
    }

    /// f at each node. With reduced dimensions ξ it is twice as long: ∫f dξ at each node, then ∫½|ξ|²f dξ.
    pub fn f(&self) -> &[f64] {
        &self.0.f
    }

    /// The discrete Maxwellian that has the mass, momentum and energy of f, laid out like [`Self::f`].
    pub fn maxwellian(&self) -> &[f64] {
        &self.0.maxwellian
    }
}

/// A [`CollisionModel`] that cases can share.
#[derive(Clone)]
pub(crate) struct OwnModel(pub(crate) Arc<dyn CollisionModel>);

impl fmt::Debug for OwnModel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.name().fmt(formatter)
    }
}

impl OwnModel {
    /// The model in the solver's terms.
    pub(crate) fn custom(&self) -> Custom {
        let model = Arc::clone(&self.0);
        Custom { rates: model.rates(), term: Arc::new(move |values, q| model.collide(&Cell(values), q)) }
    }
}
