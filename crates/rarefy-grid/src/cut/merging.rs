//! Merges small cells with their neighbours, so that none limits the step in time.

use super::geometry::Cuts;
use crate::region::Side;
use crate::space_axis::SpaceAxis;

/// A cell or a group with less gas than this share of a whole cell joins a neighbour.
const LEAST_SHARE: f64 = 0.5;
/// A group grows to at most this many cells, or a thin gap would become one cell.
const MOST_MEMBERS: usize = 6;

pub(super) fn merge(cuts: &mut Cuts, axes: [&SpaceAxis; 2]) {
    let region = cuts.region;
    let mut owners: Vec<usize> = (0..region.count()).collect();
    let mut members: Vec<Vec<[usize; 3]>> = region.cells().map(|cell| vec![cell]).collect();
    let share = |members: &[[usize; 3]]| -> f64 { members.iter().map(|&cell| cuts.cell(cell).share).sum() };
    let is_small = |members: &[[usize; 3]]| share(members) > 0.0 && share(members) < LEAST_SHARE;
    let mut small: Vec<usize> = (0..region.count()).filter(|&index| is_small(&members[index])).collect();
    small.sort_by(|&a, &b| share(&members[a]).total_cmp(&share(&members[b])));
    for index in small {
        while is_small(&members[owners[index]]) && members[owners[index]].len() < MOST_MEMBERS {
            let own = owners[index];
            // Merge across the most open face, which lies in the direction of the surface's normal.
            let exits = members[own].iter().flat_map(|&cell| Side::all(2).map(move |side| (cell, side)));
            let exits = exits.filter_map(|(cell, side)| {
                let next = region.index(cuts.neighbour(cell, side)?);
                let openness =
                    cuts.opening_at(cell, side).area / axes[1 - side.axis].width(cell[1 - side.axis]);
                (owners[next] != own)
                    .then_some((openness * share(&members[owners[next]]).min(LEAST_SHARE), owners[next]))
            });
            let Some((_, host)) = exits.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let moved = std::mem::take(&mut members[own]);
            moved.iter().for_each(|&cell| owners[region.index(cell)] = host);
            members[host].extend(moved);
        }
    }
    for group in members.into_iter().filter(|group| group.len() > 1) {
        group.iter().for_each(|&cell| cuts.cells[region.index(cell)].group = Some(cuts.groups.len()));
        cuts.groups.push(group);
    }
}
