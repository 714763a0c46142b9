//! Flows that keep more of their start than the totals which the cycles restore.

use rarefy_kinetic::Semidiscretization;

use crate::enclosure::Enclosure;

/// What a closed chamber keeps, and the steady method does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// Neither collisions nor walls scatter its molecules, so each keeps its energy.
    Speeds,
    /// It is a round mirror, which takes no torque.
    AngularMomentum,
}

/// That of the first chamber which has one, with the numbers of its cells.
pub fn ambiguity(equation: &Semidiscretization) -> Option<(Ambiguity, Vec<usize>)> {
    let of_enclosure = |enclosure: Enclosure| {
        let has_only_mirrors = enclosure.is_closed() && !enclosure.drags();
        let ambiguity = if equation.collision.properties().collides {
            is_round(equation, &enclosure).then_some(Ambiguity::AngularMomentum)?
        } else {
            Ambiguity::Speeds
        };
        let cells = (0..enclosure.contains.len()).filter(|&cell| enclosure.contains[cell]);
        has_only_mirrors.then(|| (ambiguity, cells.collect()))
    };
    Enclosure::all(equation).into_iter().find_map(of_enclosure)
}

/// Whether the normals of a plane enclosure all pass through its middle, as nearly as its cells can tell.
fn is_round(equation: &Semidiscretization, enclosure: &Enclosure) -> bool {
    let (space, contacts) = (&equation.space, &enclosure.contacts);
    if space.cuts().is_none() || space.is_axisymmetric() {
        return false;
    }
    let area: f64 = contacts.iter().map(|contact| contact.area).sum();
    let middle =
        [0, 1].map(|d| contacts.iter().map(|contact| contact.area * contact.centre[d]).sum::<f64>() / area);
    contacts.iter().all(|contact| {
        let lever = (contact.centre[0] - middle[0]) * contact.normal[1]
            - (contact.centre[1] - middle[1]) * contact.normal[0];
        lever.abs() < 0.5 * space.axes()[0].width(contact.cell[0])
    })
}
