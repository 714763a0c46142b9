//! Whether a run is right, or says why not.

use rarefy::Case;
use rarefy_euler::Primitive;

use super::draft::Draft;
use crate::tools::max_norm;
use crate::{Result, Trial};

/// The share of a flow's variation that a fitted velocity grid may get wrong.
pub(super) const SHARE: f64 = 0.01;
/// A reported error is right within this factor.
const ESTIMATE_FACTOR: f64 = 3.0;
/// WENO's weights damp a smooth wave up to about this many times as fast as the linear ones.
const WENO_FACTOR: f64 = 6.0;

/// The share of a wave with θ = kΔx that the mesh takes. Fifth-order upwinding takes θ⁵/60 in each radian of travel.
pub(super) fn mesh_loss(theta: f64, radians: f64) -> f64 {
    WENO_FACTOR * radians * theta.powi(5) / 60.0
}

/// How an error is measured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Norm {
    /// The largest of δρ/ρ, δu/√T and δT/T in any cell, as a run reports it.
    Largest,
    /// The same in 1D, less half a cell's change in the two end cells. What leaves through an inflow copies the
    /// last cell, so that cell is of first order.
    BetweenInflows,
    /// ∫|q − exact| dx over the total variation of the exact q: the distance by which the waves are misplaced.
    /// q holds ln ρ, u/√T and ln p, with the highest T.
    Shift,
}

/// The differences in ln ρ, in u over √`temperature`, and in the logarithm of a `third` quantity.
fn differences(a: &Primitive, b: &Primitive, temperature: f64, third: fn(&Primitive) -> f64) -> [f64; 4] {
    let [ux, uy] = [0, 1].map(|axis| (a.u()[axis] - b.u()[axis]) / temperature.sqrt());
    [(a.rho() / b.rho()).ln(), ux, uy, (third(a) / third(b)).ln()].map(f64::abs)
}

impl Norm {
    fn distance(self, found: &[Primitive], exact: &[Primitive]) -> f64 {
        let pairs = found.iter().zip(exact);
        if self == Self::Shift {
            let hottest = max_norm(exact.iter().map(Primitive::temperature));
            let gap = |(a, b)| differences(a, b, hottest, Primitive::p).iter().sum::<f64>();
            let variation: f64 = exact.iter().zip(&exact[1..]).map(gap).sum();
            return pairs.map(gap).sum::<f64>() / (variation * exact.len() as f64);
        }
        let gap = |(a, b): (&Primitive, &Primitive)| {
            max_norm(differences(a, b, b.temperature(), Primitive::temperature))
        };
        let mut errors: Vec<f64> = pairs.map(gap).collect();
        if self == Self::BetweenInflows {
            let last = exact.len() - 1;
            for (end, inner) in [(0, 1), (last, last - 1)] {
                errors[end] -= errors[end].min(0.5 * gap((&exact[inner], &exact[end])));
            }
        }
        max_norm(errors)
    }
}

/// The exact gas at each point of the unit box at the end, and how far from it a run may be.
pub(super) struct Answer {
    pub(super) exact: Box<dyn Fn([f64; 2]) -> Primitive>,
    pub(super) norm: Norm,
    pub(super) bound: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Finding {
    /// Within the bound, and without a warning.
    Right,
    /// Within the bound, but with a warning.
    NeedlessWarning,
    /// Beyond the bound, with a warning or a reported error that covers the excess.
    Explained,
    /// Beyond the bound, without a word.
    SilentMiss,
    /// Refused, stopped or not finite.
    BlowUp,
}

/// The verdict on a run, and the evidence for it.
pub(super) fn judge(trial: &Trial, draft: &Draft, answer: &Answer) -> (Finding, String) {
    judge_finished(trial, draft, answer).unwrap_or_else(|error| (Finding::BlowUp, error.to_string()))
}

fn judge_finished(trial: &Trial, draft: &Draft, answer: &Answer) -> Result<(Finding, String)> {
    let mut simulation = trial.solve(&Case::from_toml(&draft.text)?)?;
    let (centres, found): (Vec<_>, Vec<_>) = draft.read(&simulation.fields()).into_iter().unzip();
    let exact: Vec<Primitive> = centres.into_iter().map(&answer.exact).collect();
    let (error, bound) = (answer.norm.distance(&found, &exact), answer.bound);
    let (accuracy, warnings) = (simulation.accuracy(), simulation.take_warnings());
    // At a shock the reported errors are always large, so they would excuse anything.
    let reported = if answer.norm == Norm::Shift { 0.0 } else { accuracy.time + accuracy.velocity };
    // A warning about the loads on a wall says nothing of the fields.
    let is_warned = warnings.iter().any(|warning| !warning.contains("at the walls"));
    let verdict = if !error.is_finite() {
        Finding::BlowUp
    } else if error <= bound {
        if warnings.is_empty() { Finding::Right } else { Finding::NeedlessWarning }
    } else if is_warned || error <= bound + ESTIMATE_FACTOR * reported {
        Finding::Explained
    } else {
        Finding::SilentMiss
    };
    Ok((verdict, format!("error {error:.2e}, bound {bound:.2e}, {accuracy:?}, warnings {warnings:?}")))
}
