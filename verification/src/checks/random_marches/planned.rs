//! Marches whose K is planned, and mostly their Δt too.

use rarefy::plan;

use super::flow::Flow;
use super::judge::{ESTIMATE_FACTOR, March, Reference};
use crate::Bound::{AtLeast, AtMost, Exactly};
use crate::checks::random_flows::Random;
use crate::tools::max_norm;
use crate::{Result, Trial};

const METHODS: [&str; 8] = ["auto", "auto", "auto", "telescopic", "telescopic", "prk4", "prk4", "prk3"];
/// A warning is given from 5% of the variation, by an estimate that is right within its factor.
const UNREMARKABLE: f64 = 0.05 / ESTIMATE_FACTOR;

pub(super) fn survey(trial: &mut Trial, flows: u64, budget: f64, draw: fn(&mut Random) -> Flow) -> Result {
    let mut marches = Vec::new();
    let mut explicit = 0;
    for number in 0..flows {
        let mut random = Random::new(number);
        let flow = draw(&mut random);
        let time = time_keys(&mut random, &flow)?;
        let reference = Reference::new(trial, &flow, budget)?;
        explicit += u32::from(reference.is_explicit);
        let march = reference.judge(trial, &flow.case(&time)?);
        if !march
            .as_ref()
            .is_ok_and(|march| march.is_right() && !march.is_unstable() && !is_false_alarm(march))
        {
            let evidence = march.as_ref().map_or_else(ToString::to_string, March::to_string);
            eprintln!("# March {number}: {evidence}\n{}", flow.text_with(&time));
        }
        marches.extend(march);
    }
    let count = |holds: fn(&March) -> bool| marches.iter().filter(|march| holds(march)).count() as f64;
    let worst = max_norm(marches.iter().map(|march| march.excess));
    trial.measure("largest error over that allowed", worst, AtMost(1.0)).snapshot_tolerance(0.3);
    trial.measure("failures", flows as f64 - marches.len() as f64, Exactly(0.0));
    trial.measure("marches that proved unstable", count(March::is_unstable), Exactly(0.0));
    trial.measure("warnings of a time error that is not there", count(is_false_alarm), Exactly(0.0));
    trial.measure("references by RK4, and not by IMEX", explicit.into(), AtLeast(0.5 * flows as f64));
    Ok(())
}

fn is_false_alarm(march: &March) -> bool {
    march.share < UNREMARKABLE && march.warning("time-error").is_some()
}

fn time_keys(random: &mut Random, flow: &Flow) -> Result<String> {
    let method = random.pick(&METHODS);
    let time = format!("method = '{method}'");
    if !(method.starts_with("prk") && random.chance(0.5)) {
        return Ok(time);
    }
    // A step that is set cannot follow the waves as they speed up, so the manual advises half the planned one.
    let step = random.uniform(0.2, 0.5) * plan(&flow.case(&time)?)?.step;
    Ok(format!("{time}, step = {step:e}"))
}
