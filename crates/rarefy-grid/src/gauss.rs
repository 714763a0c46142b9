//! Gauss rules from the recurrence of their orthonormal polynomials.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

/// Nodes, each with its weight.
pub(crate) type Rule = Vec<(f64, f64)>;

/// The rule for the weight exp(−x²/2) on the real line.
pub(crate) fn hermite(nodes: usize) -> Rule {
    let off_diagonal = (1..=nodes).map(|k| (k as f64).sqrt()).collect();
    let rule = Recurrence { mass: TAU.sqrt(), diagonal: vec![0.0; nodes], off_diagonal }.rule();
    // Specular walls need nodes that mirror exactly.
    rule.iter().zip(rule.iter().rev()).map(|(a, b)| (0.5 * (a.0 - b.0), 0.5 * (a.1 + b.1))).collect()
}

/// The rule for the weight exp(−x²/2) on x > 0.
pub(crate) fn half_range_hermite(nodes: usize) -> Rule {
    half_range(nodes, |_| 1.0)
}

/// The rule for the weight x·exp(−x²/2) on x > 0.
pub(crate) fn rayleigh(nodes: usize) -> Rule {
    half_range(nodes, |x| x)
}

/// The rule for the weight `factor(x)`·exp(−x²/2) on x > 0.
///
/// Its recurrence has no closed form, so it comes from Stieltjes' procedure on a fine Legendre rule.
fn half_range(nodes: usize, factor: fn(f64) -> f64) -> Rule {
    const PANEL_WIDTH: f64 = 0.5;
    const PANELS: usize = 64;
    let panel = legendre(48);
    let fine = (0..PANELS).flat_map(|start| {
        panel.iter().map(move |(x, weight)| {
            let x = PANEL_WIDTH * (start as f64 + 0.5 * (x + 1.0));
            (x, 0.5 * PANEL_WIDTH * weight * (-0.5 * x * x).exp() * factor(x))
        })
    });
    Recurrence::of_measure(&fine.collect::<Rule>(), nodes).rule()
}

fn legendre(nodes: usize) -> Rule {
    let off_diagonal = (1..=nodes).map(|k| k as f64 / ((4 * k * k - 1) as f64).sqrt()).collect();
    Recurrence { mass: 2.0, diagonal: vec![0.0; nodes], off_diagonal }.rule()
}

/// bₖ pₖ₊₁ = (x − aₖ) pₖ − bₖ₋₁ pₖ₋₁, with p₀ = 1/√mass.
struct Recurrence {
    mass: f64,
    diagonal: Vec<f64>,
    off_diagonal: Vec<f64>,
}

impl Recurrence {
    fn of_measure(measure: &Rule, degree: usize) -> Self {
        let mass: f64 = measure.iter().map(|point| point.1).sum();
        let mut current: Vec<f64> = measure.iter().map(|point| (point.1 / mass).sqrt()).collect();
        let mut previous = vec![0.0; measure.len()];
        let (mut diagonal, mut off_diagonal) = (Vec::new(), Vec::new());
        for _ in 0..degree {
            let a: f64 = measure.iter().zip(&current).map(|((x, _), p)| x * p * p).sum();
            let last_b = off_diagonal.last().copied().unwrap_or(0.0);
            for (((x, _), p), older) in measure.iter().zip(&current).zip(&mut previous) {
                *older = (x - a) * p - last_b * *older;
            }
            let b = previous.iter().map(|p| p * p).sum::<f64>().sqrt();
            previous.iter_mut().for_each(|p| *p /= b);
            std::mem::swap(&mut current, &mut previous);
            diagonal.push(a);
            off_diagonal.push(b);
        }
        Self { mass, diagonal, off_diagonal }
    }

    /// Nodes are the eigenvalues of the Jacobi matrix, polished by Newton's method. Weights are
    /// 1/Σpₖ², which unlike eigenvector components keeps its relative accuracy in the tails.
    fn rule(&self) -> Rule {
        let n = self.diagonal.len();
        let jacobi = DMatrix::from_fn(n, n, |i, j| match i.abs_diff(j) {
            0 => self.diagonal[i],
            1 => self.off_diagonal[i.min(j)],
            _ => 0.0,
        });
        let mut nodes: Vec<f64> = jacobi.symmetric_eigenvalues().iter().copied().collect();
        nodes.sort_by(f64::total_cmp);
        let polish = |x: f64| x - self.evaluate(x).0;
        nodes.into_iter().map(|x| polish(polish(x))).map(|x| (x, 1.0 / self.evaluate(x).1)).collect()
    }

    /// The Newton step pₙ/pₙ′, and Σₖ₌₀ⁿ⁻¹ pₖ².
    fn evaluate(&self, x: f64) -> (f64, f64) {
        let (mut value, mut slope) = ([0.0, self.mass.sqrt().recip()], [0.0, 0.0]);
        let (mut squares, mut last_b) = (0.0, 0.0);
        for (&a, &b) in self.diagonal.iter().zip(&self.off_diagonal) {
            squares += value[1] * value[1];
            slope = [slope[1], (value[1] + (x - a) * slope[1] - last_b * slope[0]) / b];
            value = [value[1], ((x - a) * value[1] - last_b * value[0]) / b];
            last_b = b;
        }
        (value[1] / slope[1], squares)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The highest powers weigh only the outermost nodes, so this judges the tails.
    #[test]
    fn rules_integrate_every_power_up_to_their_degree() {
        for nodes in [2, 5, 40, 64] {
            let [full, half, radial] = [hermite, half_range_hermite, rayleigh].map(|rule| rule(nodes));
            // ∫₀^∞ xᵏ exp(−x²/2) dx = (k − 1) times the same for k − 2.
            let mut exact = [0.5 * TAU.sqrt(), 1.0];
            for power in 0..2 * nodes {
                let sum = |rule: &Rule| rule.iter().map(|(x, w)| w * x.powi(power as i32)).sum::<f64>();
                assert!((sum(&half) / exact[0] - 1.0).abs() < 1e-12, "{nodes} nodes, power {power}");
                assert!((sum(&radial) / exact[1] - 1.0).abs() < 1e-12, "{nodes} nodes, power {power}");
                if power % 2 == 0 {
                    assert!((sum(&full) / exact[0] - 2.0).abs() < 1e-12, "{nodes} nodes, power {power}");
                }
                exact = [exact[1], (power + 1) as f64 * exact[0]];
            }
        }
    }
}
