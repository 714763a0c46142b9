//! Measures of the bodies' surface, and the order of its pieces along it.

use rarefy_grid::SpaceGrid;
use rarefy_grid::cut::{Piece, cell_size, piece_length, tangent};

/// Of two pieces that start about as near, the shorter one comes first. This is the weight of its length.
const SHORT_FIRST: f64 = 0.2;

/// The numbers of a body's pieces along its surface, with the gas on the left.
///
/// An open surface starts at its end, and a closed one where x is least.
pub fn pieces_along_surface(space: &SpaceGrid, body: usize) -> Vec<usize> {
    let links = space.pieces().iter().enumerate().filter(|(_, piece)| piece.body == body);
    let mut left: Vec<Link> = links.map(|(number, piece)| Link::new(space, number, piece)).collect();
    let is_head: Vec<bool> = left.iter().map(|link| !left.iter().any(|other| other.leads_to(link))).collect();
    left.iter_mut().zip(is_head).for_each(|(link, is_head)| link.is_head = is_head);
    let mut ordered: Vec<Link> = Vec::new();
    loop {
        let least = |cost: &dyn Fn(&Link) -> f64| {
            left.iter().map(cost).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
        };
        let following = ordered.last().and_then(|last| {
            least(&|link| last.gap_to(link) + SHORT_FIRST * link.length)
                .filter(|&next| last.leads_to(&left[next]))
        });
        let head = || left.iter().position(|link| link.is_head);
        let Some(next) = following.or_else(head).or_else(|| least(&|link| link.ends[0][0])) else {
            return ordered.into_iter().map(|link| link.number).collect();
        };
        ordered.push(left.remove(next));
    }
}

/// A piece as a line.
struct Link {
    number: usize,
    ends: [[f64; 2]; 2],
    length: f64,
    /// Ends that are closer than this belong together.
    reach: f64,
    /// Whether no other piece leads to it.
    is_head: bool,
}

impl Link {
    fn new(space: &SpaceGrid, number: usize, piece: &Piece) -> Self {
        let length = piece_length(space, piece);
        let along = tangent(piece);
        let ends = [-0.5, 0.5].map(|share| [0, 1].map(|d| piece.centre[d] + share * length * along[d]));
        Self { number, ends, length, reach: 0.4 * cell_size(space, piece, along), is_head: false }
    }

    fn gap_to(&self, next: &Self) -> f64 {
        let [x, y] = [0, 1].map(|d| next.ends[0][d] - self.ends[1][d]);
        (x * x + y * y).sqrt()
    }

    fn leads_to(&self, next: &Self) -> bool {
        self.number != next.number && self.gap_to(next) < self.reach.max(next.reach)
    }
}
