//! `rarefy spectrum`.

use clap::Args;
use rarefy::{Cluster, ParameterChart, ParameterRow, Plan, Spectrum, SpectrumOptions, TelescopicRow};

use crate::arguments::{CaseArgs, OutputArgs};
use crate::console;
use crate::failure::Result;
use crate::notation::{GivenState, exact, rounded, state_text};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArgs,
    /// The gas to linearize about; what is left out is as in rho=1,ux=0,T=1, and p may replace rho or T
    /// [default: the initial or boundary state that limits the step]
    #[arg(long, value_name = "rho=1,ux=0,T=1", value_parser = GivenState::parse)]
    state: Option<GivenState>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn execute(Arguments { case, state, output }: &Arguments) -> Result {
    let (loaded, folder) = (case.load()?, output.folder(case.name()));
    Spectrum::check_folder(&folder, !output.no_plots)?;
    let plan = rarefy::plan(&loaded)?;
    let about = |state: GivenState| SpectrumOptions::new().state(state.whole(&loaded, plan.state));
    let options = state.map_or_else(SpectrumOptions::new, about);
    let spectrum = rarefy::spectrum(&loaded, &options)?;
    console::warn(spectrum.typed_warnings());
    let mut lines = describe(&spectrum, &plan);
    let written = spectrum.write(folder, !output.no_plots)?;
    console::warn(written.typed_warnings());
    lines.extend(console::file_lines(&written));
    console::print(&console::labelled(&lines))
}

fn describe(spectrum: &Spectrum, plan: &Plan) -> Vec<(&'static str, String)> {
    let (count, thetas) = (spectrum.eigenvalues(0).len(), spectrum.thetas().len());
    let mut lines = vec![
        (
            "state",
            format!("{} and ν/ε = {}", state_text(spectrum.state()), rounded(spectrum.collision_rate())),
        ),
        ("eigenvalues", format!("{count} at each of {thetas} wavenumbers")),
    ];
    lines.extend(spectrum.slow().map(|cluster| ("slow", extent(cluster))));
    lines.extend(spectrum.fast().map(|cluster| ("fast", extent(cluster))));
    lines.extend(
        spectrum.widened().map(|cluster| ("widened", format!("by WENO's weights, to {}", bounds(cluster)))),
    );
    let gap = match (spectrum.gap(), spectrum.fast()) {
        (Some(gap), _) => format!("a factor of {} in |λ|", rounded(gap)),
        (None, Some(_)) => "none: collisions are too slow to part the fast modes from the slow ones".into(),
        (None, None) => "none: collisions damp no mode".into(),
    };
    lines.push(("gap", gap));
    if let [least, .., greatest] = spectrum.rate_range() {
        let (least, greatest) = (rounded(least.rate), rounded(greatest.rate));
        lines.push((
            "rates",
            format!("the flow has ν/ε from {least} to {greatest}, and each rate has its own cluster"),
        ));
    }
    let (method, step, gain) = (&plan.method, rounded(plan.step), spectrum.largest_amplification());
    let gain = if gain < 1e3 { format!("{gain:.6}") } else { rounded(gain) };
    lines.push(("amplification", format!("at most {gain} in a step of {method} with Δt = {step}")));
    lines.push(("cheapest", cheapest(spectrum.parameters())));
    lines.extend(
        spectrum
            .telescopic()
            .iter()
            .min_by_key(|row| row.evaluations)
            .map(|row| ("levels", best_levels(row))),
    );
    lines
}

fn cheapest(chart: &ParameterChart) -> String {
    let method = &chart.method;
    let Some(ParameterRow { inner_step, k, largest_step, evaluations: Some(evaluations), .. }) =
        chart.cheapest
    else {
        return format!("{method} is stable with no δt and K that were tried");
    };
    let (inner_step, limit) = (exact(inner_step), rounded(largest_step));
    format!(
        "{method} with δt = {inner_step} and K = {k}: {evaluations} evaluations at its limit Δt = {limit}"
    )
}

fn best_levels(TelescopicRow { depth, level_k, k, step, evaluations, .. }: &TelescopicRow) -> String {
    let stack = if *depth == 0 { "none".into() } else { format!("{depth} with K = {level_k}") };
    format!(
        "{stack}, under an outer K = {k}, is cheapest: {evaluations} evaluations at Δt = {}",
        rounded(*step)
    )
}

fn extent(cluster: Cluster) -> String {
    format!("{} with {}", cluster.count, bounds(cluster))
}

fn bounds(Cluster { re: [least, greatest], frequency, modulus, .. }: Cluster) -> String {
    // Four digits of the cluster's own size show its width, and hide the round-off in λ = 0.
    let size = (greatest - least).max(frequency).max(1e-12 * modulus[1]);
    let decimals = if size > 0.0 { (3.0 - size.log10().floor()).max(0.0) as usize } else { 0 };
    let text = |value: f64| match format!("{value:.decimals$}").parse::<f64>() {
        Ok(short) if short.abs() < 1e15 && decimals < 15 => format!("{:.decimals$}", short + 0.0),
        _ => rounded(value),
    };
    format!("Re λ from {} to {} and |Im λ| up to {}", text(least), text(greatest), text(frequency))
}
