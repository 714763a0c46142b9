//! What to say of a collision model whose target can be negative.

use super::solution::Solution;
use crate::notation::{describe_point, rounded};

impl Solution {
    /// Warns, once in a run, that the target was `limited` in this cell during the step from the present time.
    pub(super) fn warn_of_limit(&mut self, limited: Option<[usize; 3]>) {
        let Some(cell) = limited else { return };
        self.warn_once("limited target", |run| {
            let space = &run.equation().space;
            Some(format!(
                "the gas is too far from equilibrium for the model shakhov at {} in the step from t = {}, so its \
                 target was limited to stay positive; that conserves, but changes the model there, so compare with {}",
                describe_point(space, space.centre(cell)),
                rounded(run.time()),
                run.positive_model()
            ))
        });
    }

    /// The advice for a failed run, if the model may be at fault.
    pub(super) fn model_remedy(&self) -> Option<String> {
        self.equation().collision.properties().has_signed_target.then(|| {
            format!(
                "the model shakhov can make f negative far from equilibrium, so try {}",
                self.positive_model()
            )
        })
    }

    /// The setting for the nearest model whose target is always positive.
    fn positive_model(&self) -> &'static str {
        if self.equation().velocity.degrees_of_freedom() > 1.0 + self.equation().velocity.internal() as f64 {
            "collision.model = \"es-bgk\""
        } else {
            "collision.model = \"bgk\", since es-bgk needs two velocity dimensions"
        }
    }
}
