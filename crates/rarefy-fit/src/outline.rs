//! What is known of a flow before it has a velocity grid.

use std::array::from_fn;

use rarefy_collision::Collision;
use rarefy_grid::{Gas, Side, SpaceGrid};
use rarefy_kinetic::{
    FlowLength, GasField, cell_weights, face_weights, hydraulic_width, longest_side, mean_gas, varies_along,
};
use rarefy_transport::{Boundary, Properties, Scheme};

/// A flow without its velocity grid.
#[derive(Clone, Copy, Debug)]
pub struct FlowOutline<'a> {
    /// The mesh.
    pub space: &'a SpaceGrid,
    /// The reconstruction at faces.
    pub scheme: Scheme,
    /// The lower and the upper boundary of each space axis.
    pub boundaries: &'a [[Boundary; 2]],
    /// If their values change, the boundaries at the other times when some value is extreme.
    pub other_boundaries: &'a [Vec<[Boundary; 2]>],
    /// The wall of each body.
    pub bodies: &'a [Boundary],
    /// The gas of their pieces, at the start and when its values are extreme, with the density of the cells.
    pub surface_gas: &'a [Gas],
    /// The time until which the gas is all but undisturbed.
    pub onset: f64,
    /// The acceleration, at its strongest.
    pub force: [f64; 3],
    /// If it changes, the most speed that it gives against each axis and along it.
    pub speed_gains: Option<[[f64; 2]; 3]>,
    /// The collision term.
    pub collision: &'a Collision,
    /// The number of velocity axes, which is at least that of the space axes.
    pub resolved: usize,
    /// The number of velocity dimensions that are integrated out.
    pub reduced: usize,
    /// The gas of each cell at time 0.
    pub initial: &'a dyn GasField,
    /// The times at which the fields are written.
    pub frames: &'a [f64],
    /// The final time. It is infinite for a steady state that has been found.
    pub end: f64,
    /// Whether the run stops at a steady state.
    pub seeks_steady_state: bool,
    /// Whether it goes there by the steady method, and not through the waves of a march.
    pub skips_transients: bool,
}

impl FlowOutline<'_> {
    /// This flow, and the same with its boundaries as they are at each other time.
    pub(crate) fn at_all_times(&self) -> impl Iterator<Item = Self> {
        let others = self.other_boundaries.iter().map(|boundaries| Self { boundaries, ..*self });
        [*self].into_iter().chain(others)
    }

    /// Whether the way there is of no interest: the run seeks a steady state, and boundaries or collisions bring one.
    pub fn forgets_its_start(&self) -> bool {
        let has_exit = |axis: usize| !self.is_periodic(axis) && self.mirrors(axis) != [true; 2];
        let scatters = self.mean_rate() > 0.0 || self.has_body(|wall| wall.is_diffuse);
        let settles = scatters || (0..self.space.axes().len()).any(has_exit);
        self.seeks_steady_state && settles
    }

    pub(crate) fn degrees_of_freedom(&self) -> usize {
        self.resolved + self.reduced
    }

    /// γ of the Euler limit.
    pub(crate) fn gamma(&self) -> f64 {
        1.0 + 2.0 / self.degrees_of_freedom() as f64
    }

    /// An axis that space lacks counts as periodic.
    pub(crate) fn ends(&self, axis: usize) -> [Properties; 2] {
        match self.boundaries.get(axis) {
            Some(ends) => ends.each_ref().map(Boundary::properties),
            None => [Boundary::Periodic.properties(); 2],
        }
    }

    pub(crate) fn is_periodic(&self, axis: usize) -> bool {
        self.ends(axis)[0].is_periodic()
    }

    /// Whether the gas can differ from place to place along an axis.
    pub(crate) fn varies_along(&self, axis: usize) -> bool {
        varies_along(self.space, self.boundaries, axis)
    }

    /// Whether gas comes back from either end of an axis.
    pub(crate) fn reflects(&self, axis: usize) -> bool {
        self.ends(axis).iter().any(|end| end.reflects())
    }

    /// Whether each end of an axis mirrors most of the gas.
    pub(crate) fn mirrors(&self, axis: usize) -> [bool; 2] {
        let mirrors = |boundary: &Boundary| boundary.mirrored_share() > 0.5;
        self.boundaries.get(axis).map_or([false; 2], |ends| ends.each_ref().map(mirrors))
    }

    /// Whether no wave can leave through the ends of an axis.
    pub(crate) fn is_closed(&self, axis: usize) -> bool {
        self.ends(axis).iter().all(|end| end.is_periodic() || end.reflects())
    }

    /// How many ends of an axis drag on the gas.
    pub(crate) fn diffuse_ends(&self, axis: usize) -> usize {
        self.ends(axis).iter().filter(|end| end.is_diffuse).count()
    }

    /// The share of the arriving gas that a side takes, and sends nothing in for.
    pub(crate) fn lost_share(&self, side: Side) -> f64 {
        self.boundaries[side.axis][side.end].lost_share()
    }

    /// Whether any side has this property.
    pub(crate) fn has_side(&self, property: impl Fn(Properties) -> bool) -> bool {
        self.boundaries.iter().flatten().any(|boundary| property(boundary.properties()))
    }

    /// Whether the wall of any body has this property.
    pub(crate) fn has_body(&self, property: impl Fn(Properties) -> bool) -> bool {
        self.bodies.iter().any(|wall| property(wall.properties()))
    }

    /// The width of the slit that has as much gas for each unit of area as the diffuse bodies have.
    pub(crate) fn gap_between_bodies(&self) -> Option<f64> {
        let width = hydraulic_width(self.space, |body| f64::from(self.bodies[body].properties().is_diffuse));
        width.is_finite().then(|| width.min(2.0 * longest_side(self.space)))
    }

    /// The number of free paths in the length of the flow.
    pub(crate) fn free_paths(&self) -> f64 {
        let length = FlowLength::of(self.space, self.boundaries).value;
        self.mean_rate() * length / self.mean_gas().temperature.sqrt()
    }

    /// Whether the force presses the gas against an end of an axis, or pulls it away from one.
    pub(crate) fn has_weight(&self, axis: usize) -> bool {
        self.force[axis] != 0.0 && self.reflects(axis)
    }

    /// The gas that a side sends in at each face; none if it has none. A wall returns the mass that reaches it.
    pub(crate) fn entering(&self, side: Side) -> Vec<Gas> {
        let whole = self.space.region();
        let boundary = &self.boundaries[side.axis][side.end];
        let mut entering = boundary.gas(side, whole, whole);
        if boundary.properties().reflects() {
            for (gas, inside) in entering.iter_mut().zip(self.initial.within(side.layer(whole))) {
                gas.rho = inside.rho * (inside.temperature / gas.temperature).sqrt();
            }
        }
        entering
    }

    /// The gas that a side sends in at any time.
    pub(crate) fn ever_entering(&self, side: Side) -> Vec<Gas> {
        self.at_all_times().flat_map(|flow| flow.entering(side)).collect()
    }

    /// The gas that all sides and bodies send in at any time.
    pub(crate) fn boundary_gas(&self) -> Vec<Gas> {
        let at_sides = self.space.sides().flat_map(|side| self.ever_entering(side));
        at_sides.chain(self.surface_gas.iter().copied()).collect()
    }

    /// The initial gas, and that of the boundaries.
    pub(crate) fn given_gas(&self) -> impl Iterator<Item = Gas> + Clone {
        self.initial.iter().chain(self.boundary_gas())
    }

    /// Whether the sides send in different gases, so that the flow never comes to rest.
    pub(crate) fn is_driven(&self) -> bool {
        let gas = self.boundary_gas();
        let has_inflow = |axis: usize| self.ends(axis).iter().any(|end| !end.is_passive() && !end.reflects());
        let compares_density = (0..self.space.axes().len()).any(has_inflow);
        let loses_gas = self.space.sides().any(|side| self.lost_share(side) > 0.0)
            || self.has_body(|wall| wall.removes_gas);
        loses_gas
            || gas.windows(2).any(|pair| {
                let rho = if compares_density { pair[1].rho } else { pair[0].rho };
                pair[0] != Gas { rho, ..pair[1] }
            })
    }

    /// The initial gas, and half a domain of each side's gas, with the number of cells that each part fills.
    fn parts(&self) -> impl Iterator<Item = (Gas, f64)> {
        let beyond = |side: Side| {
            let depth = 0.5 * self.space.axes()[side.axis].cells as f64;
            self.entering(side).into_iter().zip(face_weights(self.space, side).map(move |area| depth * area))
        };
        let cells = self.initial.iter().zip(cell_weights(self.space));
        cells.chain(self.space.sides().flat_map(beyond)).filter(|&(_, volume)| volume > 0.0)
    }

    /// The mean gas of those parts. A mirror cancels its motion.
    pub(crate) fn mean_gas(&self) -> Gas {
        let mean = mean_gas(self.parts());
        Gas { u: from_fn(|d| if self.mirrors(d).contains(&true) { 0.0 } else { mean.u[d] }), ..mean }
    }

    /// The mean of a quantity over their molecules.
    pub(crate) fn mean_by_mass(&self, quantity: impl Fn(&Gas) -> f64) -> f64 {
        let (mut mass, mut sum) = (0.0, 0.0);
        for (gas, volume) in self.parts() {
            mass += volume * gas.rho;
            sum += volume * gas.rho * quantity(&gas);
        }
        sum / mass
    }

    /// The collision rate whose inverse is the free time of the average molecule.
    pub(crate) fn mean_rate(&self) -> f64 {
        self.mean_by_mass(|gas| self.collision.rate(gas).abs().recip()).recip()
    }
}
