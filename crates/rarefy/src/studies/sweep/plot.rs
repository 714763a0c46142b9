//! The picture of a sweep: a panel for each main result, against one key, with a curve for each value of the others.

use rarefy_case::override_number;
use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_kinetic::range;

use super::{Sweep, SweepPoint};
use crate::studies::over::{title, value_label};

const MOST_PANELS: usize = 9;
/// Positive values that span more than this factor get a logarithmic axis.
const WIDE: f64 = 30.0;

/// The points that differ only in the key along the axis, in the order of that.
struct Curve<'a> {
    /// The values of the other keys.
    others: Vec<(&'a str, &'a str)>,
    points: Vec<(f64, &'a SweepPoint)>,
}

pub(super) fn figure(sweep: &Sweep) -> Figure {
    let along = abscissa(sweep);
    let curves = curves(sweep, along);
    let abscissas: Vec<f64> = curves.iter().flat_map(|curve| &curve.points).map(|point| point.0).collect();
    let x_label = along.map_or("the row of sweep.csv", |key| &sweep.keys[key]);
    let panel = |name: &str| {
        let panel = result_panel(name, &curves).x_label(x_label);
        if along.is_some() && are_spaced_by_ratios(&abscissas) { panel.log_x() } else { panel }
    };
    let failed = sweep.points.iter().filter(|point| point.failure.is_some()).count();
    let figure = Figure::new(title(&sweep.name, &sweep.keys, failed, sweep.points.len()));
    sweep.main_results().into_iter().take(MOST_PANELS).map(panel).fold(figure, Figure::panel)
}

/// Of the keys that take only numbers, the first with the most.
fn abscissa(sweep: &Sweep) -> Option<usize> {
    let count = |key: usize| {
        let solved = sweep.points.iter().filter(|point| point.failure.is_none());
        let numbers: Vec<f64> =
            solved.map(|point| override_number(&point.values[key])).collect::<Option<_>>()?;
        Some(distinct(&numbers).len()).filter(|&count| count > 1 || sweep.keys.len() == 1)
    };
    (0..sweep.keys.len())
        .rev()
        .filter_map(|key| Some((key, count(key)?)))
        .max_by_key(|pair| pair.1)
        .map(|pair| pair.0)
}

fn curves(sweep: &Sweep, along: Option<usize>) -> Vec<Curve<'_>> {
    let mut curves: Vec<Curve> = Vec::new();
    for (row, point) in sweep.points.iter().enumerate() {
        let Some(x) = along.map_or(Some(row as f64 + 1.0), |key| override_number(&point.values[key])) else {
            continue;
        };
        let pairs = sweep.keys.iter().zip(&point.values).map(|(key, value)| (key.as_str(), value.as_str()));
        let others: Vec<_> =
            pairs.enumerate().filter(|&(key, _)| Some(key) != along).map(|(_, pair)| pair).collect();
        match curves.iter_mut().find(|curve| curve.others == others) {
            Some(curve) => curve.points.push((x, point)),
            None => curves.push(Curve { others, points: vec![(x, point)] }),
        }
    }
    curves.iter_mut().for_each(|curve| curve.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    curves
}

/// A point that failed leaves a gap.
fn result_panel(name: &str, curves: &[Curve]) -> Panel {
    let bar = |&(x, point): &(f64, &SweepPoint)| {
        let result = point.get(name).filter(|_| point.failure.is_none());
        result.map_or([x, f64::NAN, f64::NAN], |result| [x, result.value, result.error.unwrap_or(f64::NAN)])
    };
    let bars: Vec<Vec<[f64; 3]>> =
        curves.iter().map(|curve| curve.points.iter().map(bar).collect()).collect();
    let [least, greatest] = range(bars.iter().flatten().map(|bar| bar[1]).filter(|value| !value.is_nan()));
    // A load that is negative throughout is drawn with the other sign, if that lets it have a logarithmic axis.
    let sign = if greatest < 0.0 && least < WIDE * greatest { -1.0 } else { 1.0 };
    let is_wide = sign < 0.0 || (least > 0.0 && greatest > WIDE * least);

    let unit = curves.iter().flat_map(|curve| &curve.points).find_map(|(_, point)| point.get(name));
    let unit = unit.map_or(String::new(), |result| result.unit.replace("^2", "²").replace("^3", "³"));
    let mut panel = Panel::new(if sign < 0.0 { format!("−{name}") } else { name.into() }).y_label(unit);
    for (color, (curve, bars)) in curves.iter().zip(&bars).enumerate() {
        if bars.iter().all(|bar| bar[1].is_nan()) {
            continue;
        }
        let bars: Vec<[f64; 3]> = bars.iter().map(|&[x, value, error]| [x, sign * value, error]).collect();
        let (x, y): (Vec<f64>, Vec<f64>) = bars.iter().map(|bar| (bar[0], bar[1])).unzip();
        let line = Series::line_markers(&x, &y).color(color).label(value_label(curve.others.iter().copied()));
        panel = panel.series(line).series(Series::error_bars(&bars).color(color));
    }
    if is_wide { panel.log_y() } else { panel }
}

/// Whether the values are positive, and more evenly spread on a logarithmic axis than on a linear one.
fn are_spaced_by_ratios(values: &[f64]) -> bool {
    let values = distinct(values);
    let widest_gap = |place: fn(f64) -> f64| {
        let gaps = values.windows(2).map(|pair| place(pair[1]) - place(pair[0]));
        gaps.clone().fold(0.0, f64::max) / gaps.sum::<f64>()
    };
    match values[..] {
        [first, last] => first > 0.0 && last > WIDE * first,
        [first, _, ..] => first > 0.0 && widest_gap(f64::ln) < widest_gap(|value| value),
        _ => false,
    }
}

fn distinct(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_is_logarithmic_where_that_spreads_its_points() {
        for values in [&[1.0, 2.0, 4.0][..], &[0.1, 0.3, 1.0, 3.0, 10.0], &[1e-3, 1.0]] {
            assert!(are_spaced_by_ratios(values), "{values:?}");
        }
        for values in [&[0.01, 0.5, 1.0][..], &[0.0, 1.0, 10.0, 100.0], &[1.0, 2.0], &[5.0]] {
            assert!(!are_spaced_by_ratios(values), "{values:?}");
        }
    }
}
