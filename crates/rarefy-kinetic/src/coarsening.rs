//! The values of a fine mesh at the cells of a coarser one, to compare two solutions.

use std::array::from_fn;

use rarefy_grid::{Region, SpaceAxis, SpaceGrid};

use crate::weights::is_regular;

/// Interpolation through this many points is of higher order than any scheme.
const STENCIL: usize = 8;
/// The most that the weights of a stencil may add up to in size. At the end of equal cells they reach 7.
const MOST_GAIN: f64 = 50.0;

/// The `values` of the mesh `fine` at the cells of `coarse`, which has as many or half as many along each axis.
///
/// They are interpolated to the centres. Where a body leaves no stencil, they are means over the gas of the fine
/// cells, and `None` if those have no gas.
pub fn coarsened(
    fine: &SpaceGrid,
    values: &[f64],
    coarse: &SpaceGrid,
    is_periodic: [bool; 3],
) -> Vec<Option<f64>> {
    let mut region = fine.region();
    let mut points: Vec<Option<f64>> =
        region.cells().zip(values).map(|(cell, &value)| is_regular(fine, cell).then_some(value)).collect();
    for (axis, (from, to)) in fine.axes().iter().zip(coarse.axes()).enumerate() {
        if from.cells == to.cells {
            continue;
        }
        let halved = region.with(axis, 0..to.cells);
        let stencils: Vec<Vec<Stencil>> =
            (0..to.cells).map(|cell| stencils(from, is_periodic[axis], 2 * cell, to.centre(cell))).collect();
        let interpolate = |cell: [usize; 3]| {
            let at = |node: usize| points[region.index(from_fn(|d| if d == axis { node } else { cell[d] }))];
            let apply =
                |stencil: &Stencil| stencil.iter().map(|&(node, weight)| Some(weight * at(node)?)).sum();
            stencils[cell[axis]].iter().find_map(apply)
        };
        points = halved.cells().map(interpolate).collect();
        region = halved;
    }
    let value = |(cell, point): ([usize; 3], Option<f64>)| {
        point.filter(|_| is_regular(coarse, cell)).or_else(|| mean_over(fine, values, coarse, cell))
    };
    region.cells().zip(points).map(value).collect()
}

/// Fine cells and their weights.
type Stencil = Vec<(usize, f64)>;

/// The stencils for the point `x` between the fine cells `lower` and `lower + 1`, the best one first.
fn stencils(fine: &SpaceAxis, is_periodic: bool, lower: usize, x: f64) -> Vec<Stencil> {
    let count = fine.cells as isize;
    let centre = |node: isize| {
        fine.centre(node.rem_euclid(count) as usize) + node.div_euclid(count) as f64 * fine.length()
    };
    let lagrange = |nodes: std::ops::Range<isize>| {
        let weight = |node: isize| {
            let others = nodes.clone().filter(|&other| other != node);
            others.map(|other| (x - centre(other)) / (centre(node) - centre(other))).product()
        };
        nodes.clone().map(|node| (node.rem_euclid(count) as usize, weight(node))).collect::<Stencil>()
    };
    let of_width = |width: isize| {
        let centred = lower as isize + 1 - width / 2;
        let first = if is_periodic { centred } else { centred.clamp(0, count - width) };
        lagrange(first..first + width)
    };
    let widths = (2..=STENCIL as isize).rev().step_by(2).filter(|&width| is_periodic || width <= count);
    // Where widths change abruptly, a long stencil would magnify the errors.
    let is_tame =
        |stencil: &Stencil| stencil.iter().map(|(_, weight)| weight.abs()).sum::<f64>() <= MOST_GAIN;
    widths.map(of_width).filter(is_tame).collect()
}

/// The mean over the gas of the fine cells that make up a coarse one.
fn mean_over(fine: &SpaceGrid, values: &[f64], coarse: &SpaceGrid, cell: [usize; 3]) -> Option<f64> {
    let whole = fine.region();
    let ratio = |d: usize| whole.upper[d] / coarse.region().upper[d];
    let parts =
        Region { lower: from_fn(|d| cell[d] * ratio(d)), upper: from_fn(|d| (cell[d] + 1) * ratio(d)) };
    let volume: f64 = parts.cells().map(|part| fine.volume(part)).sum();
    let share = |part| fine.volume(part) / volume * values[whole.index(part)];
    (volume > 0.0).then(|| parts.cells().map(share).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error in a function, which is given a wild value in solid cells.
    fn error(mesh: impl Fn(usize) -> SpaceGrid, function: impl Fn([f64; 3]) -> f64) -> f64 {
        let [fine, coarse] = [mesh(24), mesh(12)];
        let sample = |space: &SpaceGrid, cell| {
            let centroid = space.cuts().map(|cuts| cuts.cell(cell).centroid).map(|[x, y]| [x, y, 0.0]);
            if space.is_solid(cell) { 1e9 } else { function(centroid.unwrap_or(space.centre(cell))) }
        };
        let values: Vec<f64> = fine.region().cells().map(|cell| sample(&fine, cell)).collect();
        let found = coarse.region().cells().zip(coarsened(&fine, &values, &coarse, [false; 3]));
        let in_gas = found.filter(|&(cell, _)| !coarse.is_solid(cell));
        in_gas.map(|(cell, value)| (value.unwrap() - sample(&coarse, cell)).abs()).fold(0.0, f64::max)
    }

    fn stretched(cells: usize) -> SpaceAxis {
        SpaceAxis::from_faces((0..=cells).map(|face| (face as f64 / cells as f64).exp_m1()).collect())
    }

    #[test]
    fn degree_seven_is_exact_up_to_the_ends_of_equal_and_stretched_axes() {
        let mesh = |cells| SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, cells), stretched(cells)]);
        assert!(error(mesh, |[x, y, _]| (x - 0.5 * y).powi(7)) < 1e-12);
    }

    #[test]
    fn a_linear_field_passes_a_body() {
        let wedge = |[x, y]: [f64; 2]| (y < 0.7 * x - 0.11).then_some(0);
        let mesh = |cells| {
            SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, cells); 2]).with_bodies([false; 2], &wedge)
        };
        assert!(error(mesh, |[x, y, _]| 3.0 * x - y) < 1e-8);
    }
}
