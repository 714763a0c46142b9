//! The words of `time.method` and `time.inner`.

use rarefy_time::{Family, InnerMethod, MethodName};

use crate::names::Named;

/// The word for the steady method.
pub const STEADY_METHOD: &str = "steady";

/// The value of `time.method`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Auto,
    Named(&'static MethodName),
    /// Runge-Kutta with the case's tableau.
    Rk,
    /// The same, projective.
    Prk,
    Steady,
}

impl Named for Method {
    const ALL: &[Self] = &{
        let count = MethodName::ALL.len();
        let mut all = [Self::Auto; MethodName::ALL.len() + 4];
        let mut index = 0;
        while index < count {
            all[index + 1] = Self::Named(&MethodName::ALL[index]);
            index += 1;
        }
        (all[count + 1], all[count + 2], all[count + 3]) = (Self::Rk, Self::Prk, Self::Steady);
        all
    };

    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Named(name) => name.name(),
            Self::Rk => "rk",
            Self::Prk => "prk",
            Self::Steady => STEADY_METHOD,
        }
    }
}

impl Method {
    /// That of its integrator, if it names one.
    pub(crate) fn family(self) -> Option<Family> {
        match self {
            Self::Named(name) => Some(name.family()),
            Self::Rk => Some(Family::Rk),
            Self::Prk => Some(Family::Projective),
            Self::Auto | Self::Steady => None,
        }
    }

    pub(crate) fn takes_inner_steps(self) -> bool {
        self == Self::Auto || self.family().is_some_and(Family::takes_inner_steps)
    }

    pub(crate) fn is_telescopic(self) -> bool {
        self.family() == Some(Family::Telescopic)
    }

    pub(crate) fn takes_tableau(self) -> bool {
        matches!(self, Self::Rk | Self::Prk) || self.is_telescopic()
    }
}

impl Named for InnerMethod {
    const ALL: &[Self] = &[Self::ForwardEuler, Self::Heun];

    fn name(self) -> &'static str {
        InnerMethod::name(self)
    }
}
