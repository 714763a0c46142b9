//! The table of the methods that Rarefy offers by name. Each is a tableau and one entry here.

use crate::method::Method;
use crate::projective::{Level, Projective};
use crate::tableau::{ImexTableau, Tableau};

/// Methods that share their step limits, so that a step chosen for one suits the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Explicit Runge-Kutta.
    Rk,
    /// Projective, with one level.
    Projective,
    /// Projective, with nested levels.
    Telescopic,
    /// Implicit-explicit.
    Imex,
}

impl Family {
    /// Whether δt and K apply to it.
    pub fn takes_inner_steps(self) -> bool {
        match self {
            Self::Projective | Self::Telescopic => true,
            Self::Rk | Self::Imex => false,
        }
    }
}

/// The family and the coefficients of a named method.
enum Definition {
    Rk(fn() -> Tableau),
    Projective(fn() -> Tableau),
    Telescopic(fn() -> Tableau),
    Imex(fn() -> ImexTableau),
}

macro_rules! methods {
    ($($variant:ident = $name:literal => $family:ident($tableau:path),)+) => {
        /// A method without its steps.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum MethodName {
            $(#[doc = $name] $variant,)+
        }

        impl MethodName {
            /// Every method. Its place here is its value `as usize`.
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            /// Its name in a case file.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// Its family.
            pub fn family(self) -> Family {
                match self { $(Self::$variant => Family::$family,)+ }
            }

            fn definition(self) -> Definition {
                match self { $(Self::$variant => Definition::$family($tableau),)+ }
            }
        }
    };
}

methods! {
    Fe = "fe" => Rk(Tableau::forward_euler),
    Rk2 = "rk2" => Rk(Tableau::rk2),
    Rk3 = "rk3" => Rk(Tableau::rk3),
    Rk4 = "rk4" => Rk(Tableau::rk4),
    Pfe = "pfe" => Projective(Tableau::forward_euler),
    Prk2 = "prk2" => Projective(Tableau::rk2),
    Prk3 = "prk3" => Projective(Tableau::rk3),
    Prk4 = "prk4" => Projective(Tableau::rk4),
    Telescopic = "telescopic" => Telescopic(Tableau::rk4),
    Imex2 = "imex2" => Imex(ImexTableau::ars222),
    Imex3 = "imex3" => Imex(ImexTableau::ars443),
    Imex4 = "imex4" => Imex(ImexTableau::fourth_order),
}

/// The parameters of a projective method. Other families ignore them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InnerSteps {
    /// δt.
    pub step: f64,
    /// K.
    pub k: usize,
    /// Whether the O(δt) error is removed.
    pub corrected: bool,
    /// The telescopic levels, innermost first.
    pub levels: Vec<Level>,
}

impl MethodName {
    /// The method with these inner steps, if it takes any.
    pub fn method(self, inner: InnerSteps) -> Method {
        match self.definition() {
            Definition::Rk(tableau) => Method::Explicit(tableau()),
            Definition::Imex(tableau) => Method::Imex(tableau()),
            Definition::Projective(tableau) | Definition::Telescopic(tableau) => {
                let method =
                    Projective::new(tableau(), inner.step.clamp(f64::MIN_POSITIVE, f64::MAX), inner.k);
                let method = method.expect("the named tableaux can be projected");
                Method::Projective(method.corrected(inner.corrected).telescopic(inner.levels))
            }
        }
    }

    /// The explicit method that it is to the slow modes.
    pub fn outer(self) -> Method {
        Method::Explicit(match self.definition() {
            Definition::Rk(tableau) | Definition::Projective(tableau) | Definition::Telescopic(tableau) => {
                tableau()
            }
            Definition::Imex(tableau) => tableau().explicit,
        })
    }

    /// The Runge-Kutta method with the same outer tableau, if one has a name.
    pub fn plain(self) -> Option<Self> {
        Self::ALL.iter().copied().find(|other| other.family() == Family::Rk && other.outer() == self.outer())
    }

    /// See [`Method::order`].
    pub fn order(self) -> usize {
        self.typical().order()
    }

    /// See [`Method::storage`].
    pub fn storage(self) -> u64 {
        self.typical().storage()
    }

    /// With K = 2, and two levels if it is telescopic.
    fn typical(self) -> Method {
        let depth = if self.family() == Family::Telescopic { 2 } else { 0 };
        self.method(InnerSteps { step: 1.0, k: 2, corrected: true, levels: vec![Level::widest(2); depth] })
    }
}
