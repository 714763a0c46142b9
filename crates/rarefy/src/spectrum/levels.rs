//! The chart for choosing telescopic levels: its rows, its table and its picture.

use std::io::{self, Write};

use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_plan::{Choice, LevelPoint};
use serde::Serialize;

use crate::notation::levels_text;

/// Costs beyond this multiple of the least are of no interest, and would flatten the rest.
const DEAREST: f64 = 30.0;
/// The room under the least cost.
const MARGIN: f64 = 0.7;

/// The cheapest stable telescopic method with so many equal levels of one K, for a whole run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TelescopicRow {
    /// The number of those levels. With none, the method is plain projective integration.
    pub depth: usize,
    /// Their K, or 0 if there are none.
    pub level_k: usize,
    /// (K, M) of every level, for `time.levels`. Under the Boltzmann operator a short one may lie below the equal ones.
    pub levels: Vec<(usize, f64)>,
    /// δt.
    pub inner_step: f64,
    /// K of the outer method.
    pub k: usize,
    /// The Δt that a plan would take, which has a margin to the limit.
    pub step: f64,
    /// The evaluations of the right-hand side in a run at that Δt.
    pub evaluations: u64,
}

impl TelescopicRow {
    pub(super) fn of(point: &LevelPoint) -> Option<Self> {
        let method = point.choice.method.projective()?;
        Some(Self {
            depth: point.depth,
            level_k: point.k,
            levels: method.levels().iter().map(|level| (level.k(), level.m())).collect(),
            inner_step: method.inner_step(),
            k: method.k(),
            step: point.choice.step,
            evaluations: point.evaluations,
        })
    }
}

/// Every number has all its digits, so that a row can be pasted into a case.
pub(super) fn write_csv(rows: &[TelescopicRow], writer: &mut dyn Write) -> io::Result<()> {
    writeln!(writer, "depth,level_k,inner_step,k,step,evaluations,levels")?;
    for TelescopicRow { depth, level_k, levels, inner_step, k, step, evaluations } in rows {
        let levels = levels_text(levels);
        writeln!(writer, "{depth},{level_k},{inner_step:?},{k},{step:?},{evaluations},\"{levels}\"")?;
    }
    Ok(())
}

/// The cost and the outer K against the number of levels, for a case that runs with `choice`.
pub(super) fn figure(rows: &[TelescopicRow], choice: &Choice) -> Figure {
    let cheapest = rows.iter().min_by_key(|row| row.evaluations);
    let least = cheapest.map_or(f64::NAN, |row| row.evaluations as f64);
    let plain = rows.iter().find(|row| row.depth == 0);
    let dearest = (DEAREST * least).max(plain.map_or(0.0, |row| row.evaluations as f64 / MARGIN));
    let shown: Vec<&TelescopicRow> = rows.iter().filter(|row| row.evaluations as f64 <= dearest).collect();
    let panel = |title: &str, label: &str, value: fn(&TelescopicRow) -> f64| {
        let series = |style: fn(&[f64], &[f64]) -> Series, rows: &[&TelescopicRow]| {
            let (depths, values): (Vec<f64>, Vec<f64>) =
                rows.iter().map(|row| (row.depth as f64, value(row))).unzip();
            style(&depths, &values)
        };
        let mut panel = Panel::new(title).x_label("the number of levels").y_label(label);
        for k in 0..=shown.iter().map(|row| row.level_k).max().unwrap_or(0) {
            let curve: Vec<&TelescopicRow> = shown.iter().copied().filter(|row| row.level_k == k).collect();
            panel = match k {
                _ if curve.is_empty() => panel,
                0 => panel.series(series(Series::markers, &curve).black().label("no levels")),
                _ => {
                    panel.series(series(Series::line_markers, &curve).color(k - 1).label(format!("K = {k}")))
                }
            };
        }
        panel.series(series(Series::rings, cheapest.as_slice()).black().label("cheapest"))
    };
    let outer = choice.method.projective().map_or(4, |_| choice.method.order());
    Figure::new(format!("Telescopic levels under an outer method of order {outer}"))
        .panel(panel("The cost of the run", "evaluations", |row| row.evaluations as f64).log_y())
        .panel(panel("What is left to the outer method", "its K", |row| row.k as f64))
}
