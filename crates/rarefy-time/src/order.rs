//! The order of a method, from the conditions of its rooted trees (Butcher, 1963).

/// The order of the tableaux that most programs use is far below this.
const HIGHEST: usize = 8;
/// An order condition holds if it misses by no more, as it may with coefficients that are printed to eight decimals.
pub(crate) const ROUND_OFF: f64 = 5e-7;

/// The rows of a Butcher matrix, of which the last holds the weights. Missing entries are zero.
pub(crate) type Rows<'a> = &'a [Vec<f64>];

/// A tree, or the forest below the root of one.
#[derive(Clone)]
struct Tree {
    vertices: usize,
    /// The product of the sizes of all subtrees, γ.
    density: f64,
    /// Its elementary weight at each stage.
    weights: Vec<f64>,
}

/// The order of the additive method with these parts: every tree, in every colouring, has the weight 1/γ.
pub(crate) fn order(parts: &[Rows]) -> usize {
    // The forests multiply with their size, so none is grown before the smaller ones have passed.
    let falls_short = |&order: &usize| order_up_to(parts, order) < order;
    (1..=HIGHEST).find(falls_short).map_or(HIGHEST, |order| order - 1)
}

/// The same, if it is no more than `highest`.
fn order_up_to(parts: &[Rows], highest: usize) -> usize {
    let stages = parts[0].len();
    let mut forests = vec![Tree { vertices: 0, density: 1.0, weights: vec![1.0; stages] }];
    for order in 1..=highest {
        let below = forests.iter().filter(|forest| forest.vertices == order - 1);
        let trees: Vec<Tree> =
            below.flat_map(|forest| parts.iter().map(|rows| forest.rooted(rows))).collect();
        if trees.iter().any(|tree| (tree.weights[stages - 1] - 1.0 / tree.density).abs() > ROUND_OFF) {
            return order - 1;
        }
        // The list grows as it is walked, so a forest may hold a tree several times.
        for tree in &trees {
            let mut index = 0;
            while index < forests.len() {
                if forests[index].vertices + tree.vertices < highest {
                    forests.push(forests[index].beside(tree));
                }
                index += 1;
            }
        }
    }
    highest
}

impl Tree {
    /// This forest on a new root.
    fn rooted(&self, rows: Rows) -> Self {
        let vertices = self.vertices + 1;
        let weight = |row: &Vec<f64>| row.iter().zip(&self.weights).map(|(a, weight)| a * weight).sum();
        Self { vertices, density: vertices as f64 * self.density, weights: rows.iter().map(weight).collect() }
    }

    /// This forest with one more tree.
    fn beside(&self, tree: &Self) -> Self {
        let weights = self.weights.iter().zip(&tree.weights).map(|(a, b)| a * b).collect();
        Self { vertices: self.vertices + tree.vertices, density: self.density * tree.density, weights }
    }
}
