//! Gathers the chords of a cell into a few flat pieces.

use std::array::from_fn;

use super::geometry::{CutCell, Opening, Piece};
use super::tracing::Chord;

/// Chords of one body share a piece if the cosine of the angle between them is above this.
const ALIGNED: f64 = 0.9;
/// A smaller share of a cell's surface, such as the chord across a corner, joins the piece that is most like it.
const LEAST_SHARE: f64 = 0.1;

/// Chords, summed.
struct Cluster {
    body: usize,
    vector: [f64; 2],
    /// The sum of their areas, and of each area times its chord's middle.
    area: f64,
    moment: [f64; 2],
}

impl Cluster {
    fn of(Chord { body, ends: [from, to], vector }: Chord) -> Self {
        let area = length(vector);
        Self { body, vector, area, moment: from_fn(|d| area * from[d].midpoint(to[d])) }
    }

    fn cosine(&self, other: &Self) -> f64 {
        let inner = self.vector[0] * other.vector[0] + self.vector[1] * other.vector[1];
        inner / (length(self.vector) * length(other.vector))
    }

    fn absorb(&mut self, other: &Self) {
        self.vector = from_fn(|d| self.vector[d] + other.vector[d]);
        self.moment = from_fn(|d| self.moment[d] + other.moment[d]);
        self.area += other.area;
    }
}

/// The pieces of a cell. With the `openings` they close it to round-off.
pub(super) fn gather(
    cell: [usize; 3],
    gas: &CutCell,
    openings: &[Opening; 4],
    chords: Vec<Chord>,
) -> Vec<Piece> {
    let mut clusters: Vec<Cluster> = Vec::new();
    for chord in chords.into_iter().map(Cluster::of).filter(|chord| chord.area > 0.0) {
        match clusters.iter_mut().find(|other| other.body == chord.body && other.cosine(&chord) > ALIGNED) {
            Some(cluster) => cluster.absorb(&chord),
            None => clusters.push(chord),
        }
    }
    clusters.sort_by(|a, b| b.area.total_cmp(&a.area));
    let total: f64 = clusters.iter().map(|cluster| cluster.area).sum();
    let mut kept: Vec<Cluster> = Vec::new();
    for cluster in clusters {
        let hosts = kept.iter_mut().filter(|host| host.body == cluster.body && host.cosine(&cluster) > 0.0);
        match hosts.max_by(|a, b| a.cosine(&cluster).total_cmp(&b.cosine(&cluster))) {
            Some(host) if cluster.area < LEAST_SHARE * total => host.absorb(&cluster),
            _ => kept.push(cluster),
        }
    }
    // The divergence theorem for a constant vector. That of the radial one is 1/r.
    let source = [0.0, gas.volume * gas.curvature];
    let gap: [f64; 2] = from_fn(|d| {
        let walls: f64 = kept.iter().map(|cluster| cluster.vector[d]).sum();
        openings[2 * d + 1].area - openings[2 * d].area - source[d] - walls
    });
    if let Some(largest) = kept.first_mut() {
        largest.vector = from_fn(|d| largest.vector[d] + gap[d]);
    }
    let piece = |Cluster { body, vector, area, moment }: Cluster| Piece {
        cell,
        body,
        centre: moment.map(|moment| moment / area),
        normal: vector.map(|component| component / length(vector) + 0.0),
        area: length(vector),
    };
    kept.into_iter().map(piece).filter(|piece| piece.area > 0.0).collect()
}

fn length([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}
