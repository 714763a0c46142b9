//! Random surveys of marches at finite amplitude, against the same flows with short steps.
//!
//! A flow's number is its seed, so a longer survey starts with the flows of a shorter one. A march that fails is printed as
//! a case file.

mod flow;
mod given;
mod judge;
mod planned;

pub(super) use self::flow::Flow;
pub(super) use self::judge::Reference;
use crate::checks::random_flows::Random;
use crate::{Check, Group};

/// The evaluations of one unknown that a reference by RK4 may take, in the quick and in the long survey.
const BUDGETS: [f64; 2] = [2e7, 5e7];

pub(super) fn checks() -> Vec<Check> {
    let planned = |name: &str, flows: u64, budget: f64, draw: fn(&mut Random) -> Flow| {
        let claim = format!(
            "None of {flows} random marches with planned steps fails, proves unstable, or errs by more than three times \
             its stated time error and 1% of the variation."
        );
        Check::new(Group::Stability, name, claim, move |trial| planned::survey(trial, flows, budget, draw))
    };
    let given = |name: &str, flows: u64| {
        let claim = format!(
            "Of {flows} random flows with steps that are set near their limit, those that go wrong say so, with values \
             that work, and the watch leaves the others alone."
        );
        Check::new(Group::Stability, name, claim, move |trial| given::survey(trial, flows))
    };
    vec![
        planned("random-marches-long", 1000, BUDGETS[1], Flow::draw).slow(),
        planned("random-marches-quick", 100, BUDGETS[0], Flow::draw),
        planned("random-marches-shared", 100, BUDGETS[0], Flow::with_shared_weights),
        given("given-steps-long", 400).slow(),
        given("given-steps-quick", 70),
    ]
}
