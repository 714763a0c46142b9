//! The keys of a finer mesh.

use super::fix::Fix;
use crate::Case;
use crate::notation::AXES;

/// The case with every cell split in two this many times, along each axis that has more than one.
pub(super) fn split_case(case: &Case, times: usize) -> Option<Case> {
    let mut finer = case.clone();
    for axis in finer.spec_mut().space.axes.iter_mut().filter(|axis| axis.cells > 1) {
        *axis = axis.split(times)?;
    }
    Some(finer)
}

/// The keys that turn the mesh of `case` into that of `finer`.
pub(super) fn mesh_fix(case: &Case, finer: &Case) -> Fix {
    let axes = case.spec().space.axes.iter().zip(&finer.spec().space.axes).zip(AXES);
    let changed = axes.filter(|((old, new), _)| old.cells != new.cells);
    let setting = |((_, new), name): ((_, &rarefy_case::SpaceAxis), &str)| {
        let key = format!("space.{name}");
        if new.lists_faces() {
            Fix::set(&key, finer.spec().written_value(&key).unwrap_or_default())
        } else {
            Fix::set(format!("{key}.cells"), new.cells)
        }
    };
    changed.map(setting).collect()
}

/// The most splits that advice goes to at once. Beyond that, the present mesh says too little of the next.
const MOST_SPLITS: usize = 6;

/// A mesh on which an error that falls with this `order` loses the factor `excess`, and half of what is left.
pub(crate) fn finer_mesh(case: &Case, excess: f64, order: f64) -> Fix {
    let times = ((2.0 * excess).log2() / order).ceil() as usize;
    split_case(case, times.clamp(1, MOST_SPLITS)).map(|finer| mesh_fix(case, &finer)).unwrap_or_default()
}
