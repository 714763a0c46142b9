//! Marches whose δt, K and Δt are all set, at values that only small disturbances are sure to bear.

use rarefy::plan;

use super::flow::Flow;
use super::judge::{March, Reference};
use crate::Bound::{AtLeast, Exactly};
use crate::checks::random_flows::Random;
use crate::tools::as_advised;
use crate::{Result, Trial};

/// The flows last this many times as long as those with planned steps, to give an instability time.
const LASTING: f64 = 4.0;
const MOST_STEPS: f64 = 1000.0;
/// The δt that suits the linear weights lies above the planned one, by up to the width of the fast cluster.
const INNER_STEP_FACTORS: [f64; 8] = [1.0, 1.001, 1.003, 1.01, 1.03, 1.1, 1.2, 1.3];
/// The shares of the variation below which a march is right, and above which it needs a warning.
const RIGHT: f64 = 0.01;
const WRONG: f64 = 0.05;
const STEP_WARNINGS: [&str; 4] = ["unstable-steps", "unstable-waves", "time-error", "step-outruns-forcing"];

pub(super) fn survey(trial: &mut Trial, flows: u64) -> Result {
    let [mut silent, mut needless, mut bad_advice, mut caught] = [0; 4];
    for number in 0..flows {
        let mut random = Random::new(u64::MAX - number);
        let flow = Flow::lasting(&mut random, LASTING);
        let Some(time) = time_keys(&mut random, &flow)? else { continue };
        let report = |count: &mut u32, fault: String| {
            eprintln!("# Given steps {number}: {fault}\n{}", flow.text_with(&time));
            *count += 1;
        };
        let reference = Reference::new(trial, &flow, 0.0)?;
        let case = flow.case(&time)?;
        let advice = match reference.judge(trial, &case) {
            Err(error) => Some(error.to_string()),
            Ok(march) if march.is_unstable() && march.share < RIGHT => {
                report(&mut needless, format!("the watch acts, with {march}"));
                None
            }
            Ok(march) if is_silently_wrong(&march) => {
                report(&mut silent, format!("no warning, with {march}"));
                None
            }
            Ok(march) => march.warning("unstable-steps").map(String::from),
        };
        let Some(advice) = advice else { continue };
        caught += 1;
        let advised = as_advised(&case, &advice).and_then(|case| reference.judge(trial, &case));
        if !advised.is_ok_and(|march| march.is_right() && !march.is_unstable()) {
            report(&mut bad_advice, format!("this advice does not work: {advice}"));
        }
    }
    trial.measure("wrong marches without a warning", silent.into(), Exactly(0.0));
    trial.measure("right marches that the watch acts on", needless.into(), Exactly(0.0));
    trial.measure("advised values that do not work", bad_advice.into(), Exactly(0.0));
    // Which marches of those on the edge go wrong depends on round-off.
    trial
        .measure("marches that are caught", f64::from(caught), AtLeast(0.03 * flows as f64))
        .snapshot_tolerance(0.3);
    Ok(())
}

fn is_silently_wrong(march: &March) -> bool {
    !march.is_right() && march.share > WRONG && STEP_WARNINGS.iter().all(|code| march.warning(code).is_none())
}

/// PRK4 with a step of 0.7 to 0.99 of its linear limit, unless that hardly projects or takes too long.
fn time_keys(random: &mut Random, flow: &Flow) -> Result<Option<String>> {
    if flow.is_costly {
        return Ok(None);
    }
    let k = random.pick(&[1, 1, 2, 3, 3, 4]);
    let method = format!("method = 'prk4', k = {k}");
    let centre = plan(&flow.case(&method)?)?.inner_step.ok_or("PRK4 has no inner step")?;
    let (mut inner_step, mut limit) = (centre, 0.0);
    for candidate in INNER_STEP_FACTORS.map(|factor| factor * centre) {
        let planned = plan(&flow.case(&format!("{method}, inner_step = {candidate:e}"))?)?;
        if let Some(step) = planned.largest_linear_step.filter(|&step| step > 0.98 * limit) {
            (inner_step, limit) = (candidate, step);
        }
    }
    let step = random.uniform(0.7, 0.99) * limit;
    let is_usable = step > 2.0 * f64::from(k + 1) * inner_step && flow.end < MOST_STEPS * step;
    Ok(is_usable.then(|| format!("{method}, inner_step = {inner_step:e}, step = {step:e}")))
}
