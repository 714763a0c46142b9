//! `rarefy plan`.

use clap::Args;
use indicatif::HumanBytes;
use rarefy::Plan;

use crate::arguments::CaseArgs;
use crate::console;
use crate::failure::Result;
use crate::notation::{counts, exact, gas_lines, percentage, rounded, state_text};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(Arguments { case, json }: &Arguments) -> Result {
    let case = case.load()?;
    let plan = rarefy::plan(&case)?;
    console::warn(&plan.typed_warnings);
    if *json {
        return console::print(&(serde_json::to_string_pretty(&plan).expect("a plan is plain data") + "\n"));
    }
    let mut lines: Vec<_> = plan.rarefaction.iter().flat_map(gas_lines).collect();
    lines.extend(plan.notes.iter().map(|note| ("note", note.clone())));
    lines.extend(match plan.max_cycles {
        Some(cycles) => vec![
            ("method", plan.method.clone()),
            ("why", plan.reason.clone()),
            ("cost", format!("at most {cycles} cycles, and for most flows a few dozen")),
            memory(&plan),
        ],
        None => [parameters(&plan), costs(&plan)].concat(),
    });
    lines.extend(case.accuracy_tolerance().map(|tolerance| {
        (
            "refinement",
            format!(
                "this is the first level, on {} cells; finer ones follow until the errors are within {}",
                counts(&case.shape()),
                percentage(tolerance)
            ),
        )
    }));
    console::print(&console::labelled(&lines))
}

fn parameters(plan: &Plan) -> Vec<(&'static str, String)> {
    let corrected = if plan.corrected { ", corrected" } else { "" };
    let order = plan.order.map_or(String::new(), |order| format!(" of order {order}"));
    let inner = plan.inner.as_ref().map_or(String::new(), |inner| format!(" on inner steps of {inner}"));
    let cause = if plan.limited_by_boundary { ", set by a boundary: the modes at a wall" } else { "" };
    let limit = plan
        .largest_step
        .map_or("no step is stable".into(), |step| format!("the limit is {}", rounded(step)));
    let linear = plan.largest_linear_step.map(rounded).filter(|linear| !limit.ends_with(linear));
    let linear = linear.map_or(String::new(), |linear| format!("; for small disturbances it is {linear}"));
    let mut lines = vec![
        ("method", format!("{}{order}{inner}{corrected}", plan.method)),
        ("why", plan.reason.clone()),
        ("step", format!("{} (Δt; {limit}{cause}{linear})", rounded(plan.step))),
    ];
    // The stable disc around 1 + λδt = 0 shrinks with ε, so a rounded δt could miss it.
    lines.extend(plan.inner_step.map(|step| ("inner_step", format!("{} (δt)", exact(step)))));
    lines.extend(plan.k.map(|k| ("k", format!("{k} (K)"))));
    for levels in plan.levels.chunk_by(|a, b| a == b) {
        lines.push((
            "levels",
            format!("{} with K = {}, M = {}", levels.len(), levels[0].0, rounded(levels[0].1)),
        ));
    }
    let mut rates = plan.collision_rates.map(rounded).to_vec();
    rates.dedup();
    lines.push(("planned for", format!("{} and ν/ε = {}", state_text(plan.state), rates.join(" to "))));
    lines
}

fn memory(plan: &Plan) -> (&'static str, String) {
    let nodes = counts(&plan.velocity_nodes);
    let bytes = HumanBytes(plan.memory_bytes);
    ("memory", format!("{bytes} for {} unknowns, on {nodes} velocity nodes", plan.unknowns))
}

fn costs(plan: &Plan) -> Vec<(&'static str, String)> {
    let evaluations = plan.rhs_evaluations;
    let mut lines = vec![
        ("cost", format!("{evaluations} evaluations in {} steps, if the plan holds", plan.steps)),
        memory(plan),
    ];
    lines.extend(plan.alternatives.iter().map(|other| {
        let (method, evaluations, step) = (&other.method, other.rhs_evaluations, rounded(other.step));
        ("alternative", format!("{method}, {evaluations} evaluations with Δt = {step}"))
    }));
    lines
}
