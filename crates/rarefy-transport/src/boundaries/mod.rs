//! The table of boundaries. Each kind has a file of its own, and a variant and a match arm here.

mod adiabatic;
mod atmosphere;
mod condition;
mod equilibria;
mod extrapolation;
mod incidence;
mod inflow;
mod oblique;
mod outflow;
mod patch;
mod periodic;
mod pressure;
mod pressure_balance;
mod specular;
mod vacuum;
mod wall;

use rarefy_grid::simd::Simd;
use rarefy_grid::{Gas, Region, Side};

pub(crate) use self::atmosphere::{Atmosphere, Burden};
use self::condition::Condition;
pub use self::condition::{FluidLimit, Properties, WorkSpace};
pub(crate) use self::condition::{Ghosts, Line};
pub use self::equilibria::Equilibria;
pub(crate) use self::incidence::Incidence;
pub use self::inflow::Inflow;
pub use self::patch::Patch;
pub use self::pressure::Pressure;
pub use self::wall::Wall;

/// What lies beyond one side of the mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Boundary {
    /// The opposite side, which must be periodic too.
    Periodic,
    /// Copies of the last cell.
    Outflow,
    /// A mirror. The velocity axis across it must be symmetric.
    Specular,
    /// A Maxwellian flows in. What flows out copies the last cell.
    Inflow(Inflow),
    /// Maxwell's wall. Unless it re-emits everything, the velocity axis across it must be symmetric.
    Wall(Wall),
    /// An open side at a set pressure. The velocity axis across it needs nodes of both signs.
    Pressure(Pressure),
    /// Nothing flows in.
    Vacuum,
}

/// Evaluates `$body` with `$condition` bound to the [`Condition`] of a boundary.
macro_rules! with_condition {
    ($boundary:expr, $condition:ident => $body:expr) => {
        match $boundary {
            Boundary::Periodic => {
                let $condition = &periodic::Periodic;
                $body
            }
            Boundary::Outflow => {
                let $condition = &outflow::Outflow;
                $body
            }
            Boundary::Specular => {
                let $condition = &specular::Specular;
                $body
            }
            Boundary::Inflow($condition) => $body,
            Boundary::Wall($condition) => $body,
            Boundary::Pressure($condition) => $body,
            Boundary::Vacuum => {
                let $condition = &vacuum::Vacuum;
                $body
            }
        }
    };
}

impl Boundary {
    /// What it does to the gas.
    #[doc(hidden)]
    pub fn properties(&self) -> Properties {
        with_condition!(self, condition => condition.properties())
    }

    /// The share of the arriving gas that it mirrors.
    #[doc(hidden)]
    pub fn mirrored_share(&self) -> f64 {
        with_condition!(self, condition => condition.mirrored_share())
    }

    /// The share of the arriving gas that it takes, and sends nothing in for.
    #[doc(hidden)]
    pub fn lost_share(&self) -> f64 {
        with_condition!(self, condition => condition.lost_share())
    }

    /// The same boundary with another gas, if it has one.
    #[doc(hidden)]
    pub fn with_gas(&self, gas: Vec<Gas>) -> Self {
        match self {
            Self::Periodic | Self::Outflow | Self::Specular | Self::Vacuum => self.clone(),
            Self::Inflow(_) => Self::Inflow(Inflow::new(gas)),
            Self::Wall(wall) => Self::Wall(wall.with_gas(gas)),
            Self::Pressure(pressure) => Self::Pressure(pressure.with_gas(gas)),
        }
    }

    /// Its `given` gas as this `side`, with the values that it takes from the `inner` gas next to it.
    #[doc(hidden)]
    pub fn gas_beside(&self, side: Side, given: Gas, inner: Gas) -> Gas {
        with_condition!(self, condition => condition.gas_beside(side.axis, given, inner))
    }

    /// How many nodes of the velocity axis across it must point into the mesh.
    #[doc(hidden)]
    pub fn fewest_entering_nodes(&self) -> usize {
        match self {
            Self::Periodic | Self::Outflow | Self::Specular | Self::Inflow(_) | Self::Vacuum => 0,
            Self::Wall(_) if self.properties().is_linear => 1,
            // These set an energy besides a mass.
            Self::Wall(_) | Self::Pressure(_) => 2,
        }
    }

    /// The gas that it sends into each cell of `part` as the `side` of the mesh `whole`; none if it has none.
    #[doc(hidden)]
    pub fn gas(&self, side: Side, whole: Region, part: Region) -> Vec<Gas> {
        let faces = whole.with(side.axis, 0..1);
        let wanted = part.with(side.axis, 0..1);
        match with_condition!(self, condition => condition.gas()) {
            [] => Vec::new(),
            [gas] => vec![*gas; wanted.count()],
            gas => {
                assert_eq!(gas.len(), faces.count(), "a boundary has one gas, or one for each face");
                wanted.cells().map(|face| gas[faces.index(face)]).collect()
            }
        }
    }

    /// Its gas at the face or the piece with this number, if it has a gas.
    #[doc(hidden)]
    pub fn gas_at(&self, index: usize) -> Option<Gas> {
        match with_condition!(self, condition => condition.gas()) {
            [gas] => Some(*gas),
            gas => gas.get(index).copied(),
        }
    }

    pub(crate) fn ghosts(&self) -> Ghosts {
        fn of<C: Condition>(_: &C) -> Ghosts {
            C::GHOSTS
        }
        with_condition!(self, condition => of(condition))
    }

    #[inline(always)]
    pub(crate) fn write_face<S: Simd>(&self, simd: S, line: &Line, face: &mut [f64], work: &mut WorkSpace) {
        with_condition!(self, condition => condition.write_face(simd, line, face, work));
    }

    #[inline(always)]
    pub(crate) fn write_ghost<S: Simd>(&self, simd: S, line: &Line, ghost: &mut [f64]) {
        with_condition!(self, condition => condition.write_ghost(simd, line, ghost));
    }
}
