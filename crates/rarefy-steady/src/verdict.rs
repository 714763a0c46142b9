//! Whether a state is a solution. A small step proves nothing, since a sweep and a correction may cancel.

use crate::balance::Imbalance;
use crate::cycle::Step;
use crate::moments::STRICT;

/// The distance from the answer after a step. No state is nearer than its scaled `residual`.
pub(crate) fn distance(step: &Step, residual: f64) -> f64 {
    step.distance.max(residual)
}

/// Whether that distance is certain and below what is `enough`, and mass, momentum and energy balance.
pub(crate) fn is_solution(
    step: &Step,
    residual: f64,
    enough: f64,
    imbalance: impl FnOnce() -> Imbalance,
) -> bool {
    let is_certain = step.is_measured && step.left <= STRICT && !step.was_cut_short;
    is_certain && distance(step, residual) < enough && imbalance().is_met()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TINY: Step = Step {
        distance: 1e-14,
        is_measured: true,
        correction: 1e-14,
        left: 0.0,
        runs_backwards: false,
        was_cut_short: false,
    };

    #[test]
    fn each_test_alone_can_refuse_a_state() {
        let balanced = Imbalance::default();
        let passes = |step: Step, residual: f64, imbalance: Imbalance| {
            is_solution(&step, residual, 1e-8, || imbalance)
        };
        assert!(passes(TINY, 1e-9, balanced));
        assert!(!passes(TINY, 1e-7, balanced));
        let leaks = [
            Imbalance { mass: 2e-3, ..balanced },
            Imbalance { momentum: 2e-3, ..balanced },
            Imbalance { energy: 2e-3, ..balanced },
        ];
        assert!(leaks.into_iter().all(|imbalance| !passes(TINY, 1e-9, imbalance)));
        let doubts = [
            Step { distance: 1e-7, ..TINY },
            Step { is_measured: false, ..TINY },
            Step { left: 0.5, ..TINY },
            Step { was_cut_short: true, ..TINY },
        ];
        assert!(doubts.into_iter().all(|step| !passes(step, 1e-9, balanced)));
    }
}
