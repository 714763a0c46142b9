//! What a checkpoint of version 2 records of its mesh.
//!
//! The text of a case does not settle that: a body's file may change, and a later release may place faces otherwise.
//! Numbers are compared within round-off, so that a run can go on with another machine's library functions.

use rarefy_grid::{SpaceAxis, SpaceGrid};
use serde::{Deserialize, Serialize};

use crate::notation::AXES;

/// Faces and surfaces that lie this share of a cell apart, or less, are the same.
const ROUND_OFF: f64 = 1e-6;
/// The fractional parts of its multiples give each cell a weight that falls into step with no row.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_894_9;

/// The default is a plain mesh, which version 1 does not record.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SavedMesh {
    /// Those of x, y and z; none for equal cells.
    faces: [Vec<f64>; 3],
    axisymmetric: bool,
    /// With bodies, weighted sums over the cells of their solid share, and of the area and the vector of their surface.
    bodies: Option<[f64; 4]>,
}

impl SavedMesh {
    /// `None` for a plain mesh.
    pub(crate) fn of(space: &SpaceGrid) -> Option<Self> {
        let faces = |axis: &SpaceAxis| (0..=axis.cells).map(|face| axis.face(face)).collect();
        let stretched = |d: usize| space.axes().get(d).filter(|axis| !axis.is_uniform());
        (!space.is_plain()).then(|| Self {
            faces: std::array::from_fn(|d| stretched(d).map_or_else(Vec::new, faces)),
            axisymmetric: space.is_axisymmetric(),
            bodies: space.cuts().map(|_| fingerprint(space)),
        })
    }

    /// The key of the first part of `space` that is not as it was.
    pub(crate) fn changed_key(&self, space: &SpaceGrid) -> Option<String> {
        let now = Self::of(space).unwrap_or_default();
        let are_near = |new: &[f64], old: &[f64], unit: f64| {
            new.len() == old.len() && new.iter().zip(old).all(|(a, b)| (a - b).abs() <= ROUND_OFF * unit)
        };
        let has_moved = |&d: &usize| !are_near(&now.faces[d], &self.faces[d], space.axes()[d].narrowest());
        let [new_bodies, old_bodies] = [&now, self].map(|mesh| mesh.bodies.as_slice().as_flattened());
        if now.axisymmetric != self.axisymmetric {
            Some("space.geometry".into())
        } else if let Some(d) = (0..space.axes().len()).find(has_moved) {
            Some(format!("space.{}", AXES[d]))
        } else {
            (!are_near(new_bodies, old_bodies, 1.0)).then(|| "body".into())
        }
    }
}

/// Each cell counts in its own units, and a sliver that round-off adds or removes counts for as little as it is.
fn fingerprint(space: &SpaceGrid) -> [f64; 4] {
    let region = space.region();
    let weight = |cell| 1.0 + (region.index(cell) as f64 * GOLDEN_RATIO).fract();
    let solid = |cell| weight(cell) * (1.0 - space.volume(cell) / space.whole_volume(cell));
    let mut sums = [region.cells().map(solid).sum(), 0.0, 0.0, 0.0];
    for piece in space.pieces() {
        let narrowest = (0..2).map(|d| space.axes()[d].width(piece.cell[d])).fold(f64::INFINITY, f64::min);
        let size = weight(piece.cell) * piece.area * narrowest / space.whole_volume(piece.cell);
        let terms = [size, size * piece.normal[0], size * piece.normal[1]];
        sums[1..].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    fn disc(centre: f64, stretch: f64) -> SpaceGrid {
        let faces = (0..=20).map(|face| (f64::from(face) / 20.0).powf(stretch)).collect();
        let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 20), SpaceAxis::from_faces(faces)]);
        space.with_bodies([false; 2], &|[x, y]| ((x - centre).hypot(y - 0.5) < 0.21).then_some(0))
    }

    #[test]
    fn any_change_but_round_off_is_named() {
        let space = disc(0.4, 1.2);
        let saved = SavedMesh::of(&space).unwrap();
        let changed = |space: &SpaceGrid| saved.changed_key(space);
        assert_eq!(changed(&disc(0.4 + 1e-13, 1.2 + 1e-13)), None);
        assert_eq!(changed(&disc(0.4, 1.2001)).unwrap(), "space.y");
        // A shift by whole cells keeps every total.
        for other in [disc(0.45, 1.2), disc(0.40001, 1.2), space.without_bodies()] {
            assert_eq!(changed(&other).unwrap(), "body");
        }
        let rings = SpaceGrid::axisymmetric(space.axes()[0].clone(), space.axes()[1].clone());
        assert_eq!(changed(&rings).unwrap(), "space.geometry");
    }
}
