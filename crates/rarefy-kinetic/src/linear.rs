//! The transport term with its boundaries, as a linear map.

use pulp::Arch;
use rarefy_collision::{Collision, Frequency, Model};
use rarefy_grid::{Buffer, Gas};
use rarefy_time::{Base, System, Term, Update};

use crate::rhs::RightHandSide;
use crate::semidiscretization::Semidiscretization;

/// Central differences of this relative size balance their own error against round-off.
const DIFFERENCE: f64 = 1e-5;

/// What the solver's own kernel does to a small change of f, with WENO at its linear weights and without the force.
pub struct LinearTransport {
    rhs: RightHandSide,
    origin: Origin,
}

/// What changes are taken from.
enum Origin {
    /// Every boundary is linear, and this is what inflows add, whatever f is.
    Source(Buffer),
    /// Some boundary is not, and this is the f to linearize about.
    State(Buffer),
}

impl LinearTransport {
    /// The map of an equation, about a uniform `gas`.
    pub fn new(equation: Semidiscretization, gas: Gas) -> Self {
        // Part of a penalised term would come with transport.
        let collision = if equation.collision.properties().is_spectral {
            Collision::new(Model::None, f64::INFINITY, Frequency::constant(1.0))
        } else {
            equation.collision.clone()
        };
        let linear = Semidiscretization {
            collision,
            scheme: equation.scheme.linear(),
            force: [0.0; 3],
            schedule: None,
            ..equation
        };
        let region = linear.space.region();
        let mut rhs = RightHandSide::new(&linear, region, Arch::new(), 1);
        let mut state = rhs.allocate();
        let origin = if linear.space.sides().all(|side| linear.boundary(side).is_linear) {
            Origin::Source(transport(&mut rhs, &state))
        } else {
            linear.write_equilibria(std::iter::repeat_n(gas, region.count()), &mut state);
            Origin::State(state)
        };
        Self { rhs, origin }
    }

    /// The change of −v·∇f that goes with a change of f, which is of the size of f.
    pub fn apply(&mut self, change: &Buffer) -> Buffer {
        match &self.origin {
            Origin::Source(source) => {
                let term = transport(&mut self.rhs, change);
                Buffer::from_fn(term.len(), |i| term[i] - source[i])
            }
            Origin::State(state) => {
                let moved = |step: f64| Buffer::from_fn(state.len(), |i| state[i] + step * change[i]);
                let [ahead, behind] =
                    [DIFFERENCE, -DIFFERENCE].map(|step| transport(&mut self.rhs, &moved(step)));
                Buffer::from_fn(state.len(), |i| (ahead[i] - behind[i]) / (2.0 * DIFFERENCE))
            }
        }
    }
}

fn transport(rhs: &mut RightHandSide, f: &Buffer) -> Buffer {
    let mut term = rhs.allocate();
    rhs.evaluate(Term::NonStiff, 0.0, f, &mut [Update::new(&mut term, Base::Zero, 1.0)]);
    term
}
