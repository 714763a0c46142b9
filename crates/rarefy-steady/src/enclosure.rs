//! A connected body of gas, and what its boundaries let it exchange.

use rarefy_grid::Side;
use rarefy_kinetic::Semidiscretization;
use rarefy_transport::{Boundary, Properties};

/// A wall pushes along a direction if its normal has a larger component there.
const LEAST_PUSH: f64 = 1e-9;

/// A side or a piece of surface that the gas touches.
struct Contact {
    properties: Properties,
    normal: [f64; 3],
    /// Its velocity, if it drags on the gas.
    velocity: Option<[f64; 3]>,
}

/// The cells that gas can pass between. Bodies may divide a mesh into several.
pub(crate) struct Enclosure {
    /// Whether each cell of the mesh is part of it.
    pub(crate) contains: Vec<bool>,
    contacts: Vec<Contact>,
    is_axisymmetric: bool,
}

impl Enclosure {
    pub(crate) fn all(equation: &Semidiscretization) -> Vec<Self> {
        let space = &equation.space;
        let whole = space.region();
        let labels = space.cuts().map_or_else(|| vec![Some(0); whole.count()], |cuts| cuts.compartments());
        let enclosure = |label: usize| Self {
            contains: labels.iter().map(|&own| own == Some(label)).collect(),
            contacts: Vec::new(),
            is_axisymmetric: space.is_axisymmetric(),
        };
        let mut all: Vec<Self> =
            (0..labels.iter().flatten().max().map_or(0, |last| last + 1)).map(enclosure).collect();
        let mut touch = |cell, properties: Properties, normal, velocity: Option<[f64; 3]>| {
            let contact =
                Contact { properties, normal, velocity: velocity.filter(|_| properties.is_diffuse) };
            labels[whole.index(cell)]
                .into_iter()
                .zip([contact])
                .for_each(|(label, contact)| all[label].contacts.push(contact));
        };
        for side @ Side { axis, .. } in space.sides() {
            // What leaves a single cell through an outflow comes back through the other, as on a periodic axis.
            let properties = if equation.varies_along(axis) {
                equation.boundary(side)
            } else {
                Boundary::Periodic.properties()
            };
            let gas = equation.boundary_gas(side);
            let open =
                side.layer(whole).cells().enumerate().filter(|&(_, cell)| space.side_area(side, cell) > 0.0);
            for (face, cell) in open {
                touch(
                    cell,
                    properties,
                    [0, 1, 2].map(|d| f64::from(d == axis)),
                    gas.get(face).map(|gas| gas.u),
                );
            }
        }
        for (piece, gas) in space.pieces().iter().zip(equation.surface_gas()) {
            let [x, y] = piece.normal;
            touch(piece.cell, equation.bodies[piece.body].properties(), [x, y, 0.0], Some(gas.u));
        }
        all
    }

    fn any(&self, holds: impl Fn(Properties) -> bool) -> bool {
        self.contacts.iter().any(|contact| holds(contact.properties))
    }

    pub(crate) fn is_closed(&self) -> bool {
        !self.any(|boundary| boundary.removes_gas)
    }

    pub(crate) fn is_supplied(&self) -> bool {
        self.any(|boundary| boundary.supplies_gas)
    }

    pub(crate) fn is_insulated(&self) -> bool {
        !self.any(|boundary| boundary.takes_heat)
    }

    /// Whether it joins its ends along an axis.
    pub(crate) fn is_periodic(&self, axis: usize) -> bool {
        self.contacts.iter().any(|contact| contact.properties.is_periodic() && contact.normal[axis] != 0.0)
    }

    /// Whether nothing pushes or drags along an axis. Around an axis of symmetry, it is the angular momentum that stays.
    pub(crate) fn keeps_momentum(&self, axis: usize) -> bool {
        let direction = [0, 1, 2].map(|d| f64::from(d == axis));
        !self.any(|boundary| boundary.is_diffuse) && !self.pushes(direction)
    }

    /// The velocity of the walls that drag on the gas, if they all have one and the gas can take it on.
    pub(crate) fn common_wall_velocity(&self) -> Option<[f64; 3]> {
        let mut velocities = self.contacts.iter().filter_map(|contact| contact.velocity);
        let first = velocities.next().unwrap_or_default();
        let swirls = self.is_axisymmetric && first[2] != 0.0;
        (velocities.all(|u| u == first) && !self.pushes(first) && !swirls).then_some(first)
    }

    fn pushes(&self, direction: [f64; 3]) -> bool {
        let length = direction.iter().map(|component| component.abs()).sum::<f64>();
        let along = |contact: &Contact| (0..3).map(|d| contact.normal[d] * direction[d]).sum::<f64>().abs();
        self.contacts
            .iter()
            .any(|contact| contact.properties.reflects() && along(contact) > LEAST_PUSH * length)
    }
}
