//! Pictures of the eigenvalues, and of where they lie in the method's stability region.

use rarefy_io::plot::{Figure, Panel, Raster, Series};
use rarefy_time::{Complex64, Projective};

use super::{Spectrum, rate_range};
use crate::case::units::label_in;
use crate::notation::rounded;

/// The cells along each side of a stability region.
const RESOLUTION: usize = 500;

/// A square in the plane of w = `origin` + `scale`·λ.
struct Window {
    symbol: &'static str,
    origin: f64,
    scale: f64,
    centre: f64,
    radius: f64,
}

impl Spectrum {
    /// The eigenvalues at one rate, and at all the others that the flow has.
    pub(super) fn eigenvalue_figure(&self) -> Figure {
        let range = rate_range::panel(&self.rate_range, self.units);
        let columns = if range.is_some() { 2 } else { 3 };
        range.into_iter().fold(self.cluster_figure().columns(columns), Figure::panel)
    }

    /// All eigenvalues and, if a gap hides their shapes, each cluster alone.
    fn cluster_figure(&self) -> Figure {
        let axes =
            |title: &str| Panel::new(title).x_label(self.rate_label("Re λ")).y_label(self.rate_label("Im λ"));
        let figure = Figure::new(format!("The spectrum at ν/ε = {}", rounded(self.linear.rate)));
        let [slow, fast] = self.parted();
        if self.gap().is_none() {
            return figure.panel(self.with_eigenvalues(axes("No gap"), |lambda| lambda));
        }
        figure
            .panel(self.with_eigenvalues(axes("All eigenvalues"), |lambda| lambda))
            .panel(
                self.with_widened(axes("The fast cluster"), |z| z + self.linear.rate)
                    .x_label(self.rate_label("Re λ + ν/ε"))
                    .series(dots(&fast, |z| z + self.linear.rate).color(1).label("linear weights")),
            )
            .panel(with_walls(
                axes("The slow cluster").series(dots(&slow, |lambda| lambda).color(0)),
                &self.slow_at_walls(),
            ))
    }

    pub(super) fn stability_figure(&self) -> Figure {
        let (name, step) = (self.choice.name.name(), self.choice.step);
        let (inner, panels) = match self.choice.method.projective() {
            Some(method) => (
                format!(", δt = {}, K = {}", rounded(method.inner_step()), method.k()),
                self.projective_panels(method),
            ),
            None if self.choice.method.is_split() => (String::new(), vec![self.unit_disc(), self.growth()]),
            None => (
                String::new(),
                vec![
                    self.outer_region(
                        "Under the step",
                        &[self.parted().concat(), self.at_other_rates()].concat(),
                    ),
                    self.growth(),
                ],
            ),
        };
        let figure = Figure::new(format!("{name} with Δt = {}{inner}: stable where shaded", rounded(step)));
        panels.into_iter().fold(figure.columns(3), Figure::panel)
    }

    /// The plane of σ = 1 + λδt, and its two stable islands from close by.
    fn projective_panels(&self, method: &Projective) -> Vec<Panel> {
        let ([slow, mut fast], scale) = (self.parted(), method.inner_step());
        fast.extend(&self.widened);
        fast.extend(self.at_other_rates());
        let reach =
            |values: &[Complex64]| values.iter().map(|z| (1.0 + scale * z).norm()).fold(0.0, f64::max);
        let window =
            |radius: f64| Window { symbol: "σ", origin: 1.0, scale, centre: 0.0, radius: 1.15 * radius };
        let whole = self.region("Under the inner step, σ = 1 + λδt", &window(reach(&fast).max(reach(&slow))));
        let middle = if method.levels().is_empty() && method.k() > 0 {
            let island = (scale / self.choice.step).powf(1.0 / method.k() as f64);
            self.region("Near σ = 0", &window(reach(&fast).max(1.5 * island)))
        } else {
            self.real_axis(scale)
        };
        vec![
            whole,
            middle,
            self.outer_region("Near σ = 1, magnified by Δt/δt", &[slow, self.slow_at_walls()].concat()),
        ]
    }

    /// The plane of λΔt, wide enough for a Runge-Kutta region and for `values`.
    fn outer_region(&self, title: &str, values: &[Complex64]) -> Panel {
        let (scale, centre) = (self.choice.step, -1.5);
        let radius = 1.1 * values.iter().map(|z| (scale * z - centre).norm()).fold(3.0, f64::max);
        self.region(title, &Window { symbol: "λΔt", origin: 0.0, scale, centre, radius })
    }

    fn region(&self, title: &str, window: &Window) -> Panel {
        let &Window { symbol, origin, scale, centre, radius } = window;
        let is_stable = |w: Complex64| self.gain((w - origin) / scale) <= 1.0;
        self.with_eigenvalues(shaded(title, symbol, centre, radius, is_stable), |lambda| {
            origin + scale * lambda
        })
    }

    /// Telescopic levels keep a whole interval of rates stable, in a region too thin to see in the plane.
    fn real_axis(&self, inner_step: f64) -> Panel {
        let (least, greatest) = (0.1 / self.choice.step, 2.0 / inner_step);
        let decays: Vec<f64> =
            (0..=2000).map(|i| least * (greatest / least).powf(f64::from(i) / 2e3)).collect();
        let gains: Vec<f64> =
            decays.iter().map(|&decay| self.gain(Complex64::from(-decay)).min(2.0)).collect();
        let panel = Panel::new("Along the real axis")
            .x_label(self.rate_label("−Re λ"))
            .y_label("|amplification|")
            .log_x();
        let panel = panel.x_range(least, greatest).y_range(-0.05, 1.5);
        let panel = panel.series(Series::dashed(&[least, greatest], &[1.0; 2]).black());
        self.with_eigenvalues(panel.series(Series::line(&decays, &gains).color(7)), |lambda| {
            Complex64::new(-lambda.re, self.gain(lambda))
        })
    }

    /// IMEX has no region in the plane of λ, since it treats the two terms differently.
    fn unit_disc(&self) -> Panel {
        let radius = 1.15 * self.largest_amplification().clamp(1.0, 1e100);
        let disc = shaded("The eigenvalues G of one step", "G", 0.0, radius, |factor| factor.norm() <= 1.0);
        let at_walls: Vec<Complex64> =
            self.walls.iter().flat_map(|wall| &wall.amplifications).copied().collect();
        let others: Vec<Complex64> =
            self.rate_range.iter().flat_map(|sample| sample.amplifications.concat()).collect();
        let disc = with_other_rates(disc, &others, |factor| factor);
        with_walls(disc.series(dots(&self.amplifications.concat(), |factor| factor)), &at_walls)
    }

    fn growth(&self) -> Panel {
        let largest = |factors: &Vec<Complex64>| factors.iter().map(|z| z.norm()).fold(0.0, f64::max);
        let gains: Vec<f64> = self.amplifications.iter().map(largest).collect();
        let angles: Vec<f64> = self
            .thetas
            .iter()
            .map(|theta| theta.iter().map(|angle| angle.abs()).fold(0.0, f64::max))
            .collect();
        let panel = Panel::new("The least damped mode").x_label("θ = kΔx").y_label("|amplification|");
        let limit = Series::dashed(&[0.0, std::f64::consts::PI], &[1.0; 2]).black();
        panel.series(limit).series(Series::markers(&angles, &gains).color(0))
    }

    fn rate_label(&self, symbol: &str) -> String {
        label_in(self.units, symbol, "1/s")
    }

    fn gain(&self, lambda: Complex64) -> f64 {
        self.choice.method.amplification(lambda, self.choice.step).norm()
    }

    fn with_eigenvalues(&self, panel: Panel, map: impl Fn(Complex64) -> Complex64) -> Panel {
        let [slow, fast] = self.parted();
        let at_walls: Vec<Complex64> =
            self.walls.iter().flat_map(|wall| &wall.eigenvalues).copied().map(&map).collect();
        let panel = with_other_rates(self.with_widened(panel, &map), &self.at_other_rates(), &map);
        let panel = if self.gap().is_none() {
            panel.series(dots(&[slow, fast].concat(), map).color(0))
        } else {
            panel
                .series(dots(&fast, &map).color(1).label("fast"))
                .series(dots(&slow, &map).color(0).label("slow"))
        };
        with_walls(panel, &at_walls)
    }

    fn at_other_rates(&self) -> Vec<Complex64> {
        self.rate_range.iter().flat_map(|sample| sample.eigenvalues.concat()).collect()
    }

    /// Adds the widened cluster, if there is one. It goes first, to lie under the rest.
    fn with_widened(&self, panel: Panel, map: impl Fn(Complex64) -> Complex64) -> Panel {
        if self.widened.is_empty() {
            return panel;
        }
        panel.series(dots(&self.widened, map).color(2).label("widened by WENO"))
    }

    /// The modes at walls that lie on the slow side of the gap.
    fn slow_at_walls(&self) -> Vec<Complex64> {
        let gap = self.slow().zip(self.fast()).map_or(0.0, |(slow, fast)| 0.5 * (slow.re[0] + fast.re[1]));
        self.walls.iter().flat_map(|wall| &wall.eigenvalues).copied().filter(|value| value.re > gap).collect()
    }
}

/// The images of the values and of their conjugates, which belong to −θ.
fn dots(values: &[Complex64], map: impl Fn(Complex64) -> Complex64) -> Series {
    let points = values.iter().flat_map(|value| [*value, value.conj()]).map(map);
    let (x, y): (Vec<f64>, Vec<f64>) = points.map(|point| (point.re, point.im)).unzip();
    Series::markers(&x, &y)
}

fn shaded(
    title: &str,
    symbol: &str,
    centre: f64,
    radius: f64,
    is_inside: impl Fn(Complex64) -> bool,
) -> Panel {
    let offset = |i: usize| radius * ((2 * i + 1) as f64 / RESOLUTION as f64 - 1.0);
    let point = |cell: usize| Complex64::new(centre + offset(cell / RESOLUTION), offset(cell % RESOLUTION));
    let inside: Vec<bool> = (0..RESOLUTION * RESOLUTION).map(point).map(is_inside).collect();
    let (x, y) = ([centre - radius, centre + radius], [-radius, radius]);
    let panel = Panel::new(title).x_label(format!("Re {symbol}")).y_label(format!("Im {symbol}"));
    panel.x_range(x[0], x[1]).y_range(y[0], y[1]).equal_aspect().region(Raster::new(
        x,
        y,
        [RESOLUTION; 2],
        inside,
    ))
}

fn with_walls(panel: Panel, points: &[Complex64]) -> Panel {
    if points.is_empty() {
        panel
    } else {
        panel.series(dots(points, |point| point).color(3).label("at walls"))
    }
}

fn with_other_rates(panel: Panel, values: &[Complex64], map: impl Fn(Complex64) -> Complex64) -> Panel {
    if values.is_empty() { panel } else { panel.series(dots(values, map).color(5).label("at other rates")) }
}
