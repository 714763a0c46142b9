//! The table of the methods that Rarefy offers by name. Each is a tableau and one entry here.

use std::sync::Arc;

use crate::method::Method;
use crate::projective::{InnerMethod, Level, Projective};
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

/// The family and the coefficients of a method.
enum Definition {
    Rk(Tableau),
    Projective(Tableau),
    Telescopic(Tableau),
    Imex(ImexTableau),
}

macro_rules! methods {
    ($($variant:ident = $name:literal => $family:ident($tableau:path),)+) => {
        /// A method without its steps.
        #[derive(Clone, Debug, PartialEq)]
        pub enum MethodName {
            $(#[doc = $name] $variant,)+
            /// `rk`, with a user's tableau.
            OwnRk(Arc<Tableau>),
            /// `prk`, with a user's tableau that has [every node](Tableau::stage_without_node).
            OwnProjective(Arc<Tableau>),
            /// `telescopic`, with such a tableau in place of RK4's.
            OwnTelescopic(Arc<Tableau>),
        }

        impl MethodName {
            /// Every method that has a tableau of its own.
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            /// Its name in a case file.
            pub const fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                    Self::OwnRk(_) => "rk",
                    Self::OwnProjective(_) => "prk",
                    Self::OwnTelescopic(_) => "telescopic",
                }
            }

            /// Its family.
            pub fn family(&self) -> Family {
                match self {
                    $(Self::$variant => Family::$family,)+
                    Self::OwnRk(_) => Family::Rk,
                    Self::OwnProjective(_) => Family::Projective,
                    Self::OwnTelescopic(_) => Family::Telescopic,
                }
            }

            fn definition(&self) -> Definition {
                match self {
                    $(Self::$variant => Definition::$family($tableau()),)+
                    Self::OwnRk(tableau) => Definition::Rk(Tableau::clone(tableau)),
                    Self::OwnProjective(tableau) => Definition::Projective(Tableau::clone(tableau)),
                    Self::OwnTelescopic(tableau) => Definition::Telescopic(Tableau::clone(tableau)),
                }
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
    /// The method of the innermost steps.
    pub method: InnerMethod,
    /// δt.
    pub step: f64,
    /// K.
    pub k: usize,
    /// Whether the O(δt) error is removed.
    pub corrected: bool,
    /// The telescopic levels, innermost first.
    pub levels: Vec<Level>,
}

impl InnerSteps {
    /// Those of a method.
    pub fn of(method: &Projective) -> Self {
        Self {
            method: method.inner_method(),
            step: method.inner_step(),
            k: method.k(),
            corrected: method.is_corrected(),
            levels: method.levels().into(),
        }
    }
}

impl MethodName {
    /// The one of [`Self::ALL`] with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|method| method.name() == name).cloned()
    }

    /// The method with this name and a user's tableau, if that name takes one.
    pub fn own(name: &str, tableau: Tableau) -> Option<Self> {
        let tableau = Arc::new(tableau);
        let all = [Self::OwnRk, Self::OwnProjective, Self::OwnTelescopic].map(|own| own(tableau.clone()));
        all.into_iter().find(|method| method.name() == name)
    }

    /// The user's tableau, if it has one.
    pub fn own_tableau(&self) -> Option<&Tableau> {
        match self {
            Self::OwnRk(tableau) | Self::OwnProjective(tableau) | Self::OwnTelescopic(tableau) => {
                Some(tableau)
            }
            _ => None,
        }
    }

    /// The method with these inner steps, if it takes any.
    pub fn method(&self, inner: InnerSteps) -> Method {
        match self.definition() {
            Definition::Rk(tableau) => Method::Explicit(tableau),
            Definition::Imex(tableau) => Method::Imex(tableau),
            Definition::Projective(tableau) | Definition::Telescopic(tableau) => {
                let step = inner.step.clamp(f64::MIN_POSITIVE, f64::MAX);
                let method = Projective::of_any(tableau, step, inner.k).expect("its tableau has every node");
                let method = method.with_inner_method(inner.method);
                Method::Projective(method.corrected(inner.corrected).telescopic(inner.levels))
            }
        }
    }

    /// The explicit method that it is to the slow modes.
    pub fn outer(&self) -> Method {
        Method::Explicit(match self.definition() {
            Definition::Rk(tableau) | Definition::Projective(tableau) | Definition::Telescopic(tableau) => {
                tableau
            }
            Definition::Imex(tableau) => tableau.explicit,
        })
    }

    /// The Runge-Kutta method with the same outer tableau.
    pub fn plain(&self) -> Self {
        self.in_family(Family::Rk, Self::OwnRk)
    }

    /// The projective method with that tableau, which must have every node.
    pub fn projective(&self) -> Self {
        self.in_family(Family::Projective, Self::OwnProjective)
    }

    /// The same with telescopic levels.
    pub fn telescopic(&self) -> Self {
        self.in_family(Family::Telescopic, Self::OwnTelescopic)
    }

    fn in_family(&self, family: Family, own: fn(Arc<Tableau>) -> Self) -> Self {
        let outer = self.outer();
        let is_named = |other: &&Self| {
            self.own_tableau().is_none() && other.family() == family && other.outer() == outer
        };
        Self::ALL.iter().find(is_named).cloned().unwrap_or_else(|| own(outer.tableau().clone().into()))
    }

    /// See [`Method::order`].
    pub fn order(&self) -> usize {
        self.typical().order()
    }

    /// See [`Method::storage`].
    pub fn storage(&self) -> u64 {
        self.typical().storage()
    }

    /// With K = 2, and two levels if it is telescopic.
    fn typical(&self) -> Method {
        let depth = if self.family() == Family::Telescopic { 2 } else { 0 };
        let levels = vec![Level::widest(2); depth];
        self.method(InnerSteps { step: 1.0, k: 2, levels, ..InnerSteps::default() })
    }
}
