//! A connected body of gas, and what its boundaries let it exchange.

use std::borrow::Cow;

use rarefy_grid::{Gas, Side, SpaceGrid};
use rarefy_kinetic::{Domain, Semidiscretization, varies_along};
use rarefy_transport::{Boundary, Properties};

use crate::distance::ROUND_OFF;
use crate::linear::SINGULAR;
use crate::winding::Winding;

/// A face of a side, or a piece of surface, that the gas touches.
pub(crate) struct Contact {
    place: Place,
    pub(crate) cell: [usize; 3],
    pub(crate) centre: [f64; 3],
    pub(crate) area: f64,
    pub(crate) properties: Properties,
    pub(crate) normal: [f64; 3],
    /// The gas that it sends in, if it has one. A velocity that it takes from the flow counts as 0.
    pub(crate) gas: Option<Gas>,
    /// Whether that gas has a temperature of its own.
    has_temperature: bool,
}

enum Place {
    Side(Side),
    /// The number of the piece.
    Piece(usize),
}

impl Contact {
    /// Its velocity, if it drags on the gas.
    pub(crate) fn velocity(&self) -> Option<[f64; 3]> {
        self.gas.filter(|_| self.properties.is_diffuse).map(|gas| gas.u)
    }

    /// The temperature that it drives the gas towards, if it has one.
    pub(crate) fn temperature(&self) -> Option<f64> {
        self.gas.filter(|_| self.properties.takes_heat && self.has_temperature).map(|gas| gas.temperature)
    }

    /// The values of f that give the flux through it.
    pub(crate) fn values<'a>(&self, domain: &'a Domain) -> Cow<'a, [f64]> {
        match self.place {
            Place::Side(side) => domain.values(self.cell, Some(side)),
            Place::Piece(number) => domain.surface_values(number),
        }
    }
}

/// A translation, and a rotation around the axis of symmetry.
#[derive(Clone, Copy, Default)]
pub(crate) struct RigidMotion {
    pub(crate) u: [f64; 3],
    /// The angular velocity.
    pub(crate) spin: f64,
}

/// The cells that gas can pass between. Bodies may divide a mesh into several.
pub(crate) struct Enclosure {
    /// Whether each cell of the mesh is part of it.
    pub(crate) contains: Vec<bool>,
    pub(crate) contacts: Vec<Contact>,
    /// It has one if there are bodies, and a periodic axis.
    winding: Option<Winding>,
    is_axisymmetric: bool,
}

impl Enclosure {
    pub(crate) fn all(equation: &Semidiscretization) -> Vec<Self> {
        Self::between(&equation.space, &equation.boundaries, &equation.bodies, &equation.surface_gas())
    }

    /// Those between these sides and bodies, whose pieces have the `surface_gas`.
    pub(crate) fn between(
        space: &SpaceGrid,
        boundaries: &[[Boundary; 2]],
        bodies: &[Boundary],
        surface_gas: &[Gas],
    ) -> Vec<Self> {
        let whole = space.region();
        let labels = space.cuts().map_or_else(|| vec![Some(0); whole.count()], |cuts| cuts.compartments());
        let has_seam = boundaries.iter().any(|ends| ends[0].properties().is_periodic());
        let winding = |label: usize| {
            let cuts = space.cuts().filter(|_| has_seam)?;
            Some(Winding::of(space, cuts, whole.cell(labels.iter().position(|&own| own == Some(label))?)))
        };
        let enclosure = |label: usize| Self {
            contains: labels.iter().map(|&own| own == Some(label)).collect(),
            contacts: Vec::new(),
            winding: winding(label),
            is_axisymmetric: space.is_axisymmetric(),
        };
        let mut all: Vec<Self> =
            (0..labels.iter().flatten().max().map_or(0, |last| last + 1)).map(enclosure).collect();
        let mut touch = |contact: Contact| {
            if let Some(label) = labels[whole.index(contact.cell)].filter(|_| contact.area > 0.0) {
                all[label].contacts.push(contact);
            }
        };
        for side @ Side { axis, end } in space.sides() {
            // What leaves a single cell through an outflow comes back through the other, as on a periodic axis.
            let boundary = if varies_along(space, boundaries, axis) {
                &boundaries[axis][end]
            } else {
                &Boundary::Periodic
            };
            let gas = boundary.gas(side, whole, whole);
            for (face, (cell, centre)) in side.layer(whole).cells().zip(space.face_centres(side)).enumerate()
            {
                touch(Contact {
                    place: Place::Side(side),
                    cell,
                    centre,
                    area: space.side_area(side, cell),
                    properties: boundary.properties(),
                    normal: [0, 1, 2].map(|d| f64::from(d == axis)),
                    gas: gas.get(face).map(|&gas| boundary.gas_beside(side, gas, Gas { u: [0.0; 3], ..gas })),
                    has_temperature: has_temperature(boundary),
                });
            }
        }
        for (number, (piece, &gas)) in space.pieces().iter().zip(surface_gas).enumerate() {
            touch(Contact {
                place: Place::Piece(number),
                cell: piece.cell,
                centre: [piece.centre[0], piece.centre[1], 0.0],
                area: piece.area,
                properties: bodies[piece.body].properties(),
                normal: [piece.normal[0], piece.normal[1], 0.0],
                gas: Some(gas),
                has_temperature: has_temperature(&bodies[piece.body]),
            });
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

    /// Whether it is closed and insulated, and its walls have no motion in common.
    pub(crate) fn is_stirred(&self) -> bool {
        self.is_closed() && self.is_insulated() && self.common_motion().is_none()
    }

    /// Whether any of its walls drags on the gas.
    pub(crate) fn drags(&self) -> bool {
        self.any(|boundary| boundary.is_diffuse)
    }

    /// Whether the gas can flow around a periodic axis.
    pub(crate) fn is_periodic(&self, axis: usize) -> bool {
        let is_joined = |contact: &Contact| contact.properties.is_periodic() && contact.normal[axis] != 0.0;
        self.contacts.iter().any(is_joined)
            && self.winding.as_ref().is_none_or(|winding| winding.goes_around[axis])
    }

    /// The centre of one of its cells, as it lies when the enclosure is in one piece.
    pub(crate) fn position(&self, space: &SpaceGrid, cell: [usize; 3]) -> [f64; 3] {
        let mut position = space.centre(cell);
        let shift = self.winding.as_ref().and_then(|winding| winding.shifts[space.region().index(cell)]);
        for ((position, shift), axis) in position.iter_mut().zip(shift.unwrap_or_default()).zip(space.axes())
        {
            *position += f64::from(shift) * axis.length();
        }
        position
    }

    /// Whether nothing pushes or drags along an axis. Around an axis of symmetry, it is the angular momentum that stays.
    pub(crate) fn keeps_momentum(&self, axis: usize) -> bool {
        let direction = [0, 1, 2].map(|d| f64::from(d == axis));
        !self.drags() && !self.pushes(direction)
    }

    /// The motion of the walls that drag on the gas, if they all have one and the gas can take it on.
    pub(crate) fn common_motion(&self) -> Option<RigidMotion> {
        let motion = |contact: &Contact| {
            let [x, y, z] = contact.velocity()?;
            Some(match self.is_axisymmetric {
                true => RigidMotion { u: [x, y, 0.0], spin: z / contact.centre[1] },
                false => RigidMotion { u: [x, y, z], spin: 0.0 },
            })
        };
        let mut motions = self.contacts.iter().filter_map(motion);
        let first = motions.next().unwrap_or_default();
        let is_alike = |other: RigidMotion| {
            other.u == first.u && (other.spin - first.spin).abs() <= ROUND_OFF * first.spin.abs()
        };
        (motions.all(is_alike) && !self.pushes(first.u)).then_some(first)
    }

    fn pushes(&self, direction: [f64; 3]) -> bool {
        let length = direction.iter().map(|component| component.abs()).sum::<f64>();
        let along = |contact: &Contact| (0..3).map(|d| contact.normal[d] * direction[d]).sum::<f64>().abs();
        self.contacts
            .iter()
            .any(|contact| contact.properties.reflects() && along(contact) > SINGULAR * length)
    }
}

/// Whether the temperature of a boundary stays as it is beside a hotter gas.
fn has_temperature(boundary: &Boundary) -> bool {
    let hotter = Gas { temperature: 2.0, ..Gas::UNIT };
    boundary.gas_beside(Side { axis: 0, end: 0 }, Gas::UNIT, hotter).temperature == 1.0
}
