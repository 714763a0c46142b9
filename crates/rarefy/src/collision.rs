//! A program's own collision model.

use std::fmt;
use std::sync::Arc;

use rarefy_case::{Equilibrium, Family, Model};
use rarefy_collision::{CellValues, Custom};

use crate::{Case, Result, State};

/// The widest range of [`CollisionModel::rates`].
const RATES: [f64; 2] = [1e-6, 1e6];
const BGK_LINE: &str = "\nmodel = \"bgk\"\n";
/// No case file can name this model, so the text of such a case cannot be run as if it were BGK.
const OWN_LINE: &str = "\nmodel = \"custom\"  # needs the Rust program that defines it: ";

/// A collision term (ν/ε)·q(f) of your own, for [`Case::with_collision`].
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
    /// The model in the solver's terms, if the rest of `case` suits it.
    pub(crate) fn checked(&self, case: &Case) -> Result<Custom> {
        let (spec, rates) = (case.spec(), self.0.rates());
        let clash = format!("does not go with the collision model {self:?}");
        if spec.collision.model != Model::Bgk {
            return Err(case.error("collision.model", clash, "set it to \"bgk\", which your model replaces"));
        }
        if spec.collision.equilibrium != Equilibrium::Conservative {
            return Err(case.error("collision.equilibrium", clash, "use \"conservative\""));
        }
        if spec.time.method.family() == Some(Family::Imex) {
            let message = format!("{clash}, whose implicit stage has no closed form");
            return Err(case.error("time.method", message, "use \"auto\", \"prk4\" or \"telescopic\""));
        }
        if ![RATES[0], rates[0], rates[1], RATES[1]].is_sorted() {
            return Err(crate::Error::bad_input(
                format!("the collision model {self:?} gives the rates {rates:?}"),
                "give the slowest and then the fastest, from 1e-6 to 1e6; put their scale in collision.frequency",
            ));
        }
        let model = Arc::clone(&self.0);
        Ok(Custom { term: Arc::new(move |values, q| model.collide(&Cell(values), q)), rates })
    }

    /// The text of a BGK case, with this model in its place.
    pub(crate) fn mark(&self, text: &str) -> String {
        text.replacen(BGK_LINE, &format!("{OWN_LINE}{self:?}\n"), 1)
    }
}

/// Undoes [`OwnModel::mark`]: the text that parses, and the quoted name of the model if there was one.
pub(crate) fn unmark(text: &str) -> (String, Option<&str>) {
    match text.split_once(OWN_LINE).and_then(|(before, rest)| Some((before, rest.split_once('\n')?))) {
        Some((before, (name, after))) => (format!("{before}{BGK_LINE}{after}"), Some(name)),
        None => (text.into(), None),
    }
}
