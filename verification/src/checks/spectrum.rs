//! The spectrum that plans rest on, against the solver's own right-hand side and against theory.

use std::f64::consts::{PI, TAU};

use faer::Mat;
use rarefy::{Case, Spectrum, SpectrumOptions, State, spectrum};
use rarefy_io::plot::{Figure, Panel, Series};
use rarefy_time::Complex64;

use crate::Bound::{AtMost, Exactly, Within};
use crate::tools::max_norm;
use crate::{Check, Group, Result, Trial};

pub(super) fn checks() -> Vec<Check> {
    let check =
        |name, claim, measure: fn(&mut Trial) -> Result| Check::new(Group::Stability, name, claim, measure);
    vec![
        check(
            "spectrum-linear",
            "The eigenvalues are those of the solver's Jacobian for linearized-bgk.",
            linear,
        ),
        check(
            "spectrum-jacobian",
            "The eigenvalues are those of BGK's Jacobian in a moving, hot gas.",
            jacobian,
        ),
        check("spectrum-sound", "Long sound waves have λ = ±i√3·k − εk².", sound),
        check(
            "spectrum-clusters",
            "Each wavenumber has D + 2 slow eigenvalues of size O(1/Δx), and the rest within O(1/Δx) of −ν/ε.",
            clusters,
        ),
    ]
}

const LINE: &str = r#"
space.x = { from = 0, to = 1, cells = 6 }
velocity.x = { from = -7, to = 7, nodes = 18 }
collision.epsilon = 1e-2
initial = { rho = 1, T = 1 }
boundary.x = "periodic"
time = { end = 1, method = "rk4" }
"#;

/// The axes differ in every respect, so that to mix them up would show.
const PLANE: &str = r#"
space = { x = { from = 0, to = 1, cells = 3 }, y = { from = 0, to = 0.7, cells = 3 } }
velocity.x = { rule = "gauss-hermite", nodes = 6, T = 1.2 }
velocity.y = { rule = "gauss-hermite", nodes = 5, T = 1.1 }
collision.epsilon = 1e-2
initial = { rho = 1, T = 1 }
boundary = { x = "periodic", y = "periodic" }
time = { end = 1, method = "rk4" }
"#;

/// WENO is left out, since it has no derivative at a uniform state.
const GRIDS: [(&str, &str, &str); 4] =
    [("1D", LINE, "upwind1"), ("1D", LINE, "upwind3"), ("1D", LINE, "upwind5"), ("2D", PLANE, "upwind3")];

/// The eigenvalues of the matrix of central differences of the solver's right-hand side, about the initial state.
///
/// Each unknown is measured in units of √f, in which the collision term is nearly symmetric.
fn differenced_eigenvalues(trial: &Trial, case: &Case, difference: f64) -> Result<Vec<Complex64>> {
    let mut simulation = trial.start(case)?;
    let uniform = simulation.distribution();
    let units: Vec<f64> = uniform.iter().map(|f| f.sqrt()).collect();
    let mut matrix = Mat::<f64>::zeros(units.len(), units.len());
    for (column, unit) in units.iter().enumerate() {
        let mut slope = |change: f64| -> Result<_> {
            let mut f = uniform.clone();
            f.as_slice_mut().ok_or("f is not contiguous")?[column] += change * unit;
            simulation.set_distribution(f.view())?;
            Ok(simulation.slope())
        };
        for (row, change) in (slope(difference)? - slope(-difference)?).iter().enumerate() {
            matrix[(row, column)] = change / (2.0 * difference * units[row]);
        }
    }
    Ok(matrix.eigenvalues().map_err(|error| format!("no eigenvalues: {error:?}"))?)
}

fn all_eigenvalues(spectrum: &Spectrum) -> Vec<Complex64> {
    (0..spectrum.thetas().len()).flat_map(|index| spectrum.eigenvalues(index)).copied().collect()
}

/// The largest distance between partners, relative to the largest eigenvalue. None is used twice.
fn mismatch(predicted: &[Complex64], mut found: Vec<Complex64>) -> f64 {
    assert_eq!(predicted.len(), found.len(), "the spectra differ in size");
    let distances = predicted.iter().map(|lambda| {
        let distances = found.iter().map(|other| (other - lambda).norm()).enumerate();
        let (nearest, distance) = distances.min_by(|a, b| a.1.total_cmp(&b.1)).expect("equal sizes");
        found.swap_remove(nearest);
        distance
    });
    max_norm(distances) / max_norm(predicted.iter().map(|lambda| lambda.norm()))
}

/// The mismatch between the Jacobian's eigenvalues and the spectrum of all waves that fit the periodic grid.
pub(super) fn against_jacobian(trial: &Trial, case: &Case, state: State, difference: f64) -> Result<f64> {
    let fields = trial.start(case)?.fields();
    let angles = |axis| {
        let cells = fields.centres(axis).len().max(1);
        (0..cells).map(move |wave| TAU * wave as f64 / cells as f64)
    };
    let thetas = angles(0).flat_map(|x| angles(1).map(move |y| [x, y, 0.0])).collect();
    let predicted = all_eigenvalues(&spectrum(case, &SpectrumOptions::new().state(state).thetas(thetas))?);
    Ok(mismatch(&predicted, differenced_eigenvalues(trial, case, difference)?))
}

fn linear(trial: &mut Trial) -> Result {
    for (name, grid, scheme) in GRIDS {
        let case =
            Case::from_toml_with(grid, [("space.scheme", scheme), ("collision.model", "linearized-bgk")])?;
        // A difference of any size is exact for a linear term.
        let error = against_jacobian(trial, &case, State::new(1.0, [0.0; 3], 1.0), 1e-2)?;
        trial.round_off(format!("relative difference, {name}, {scheme}"), error, 1e-10);
    }
    Ok(())
}

fn jacobian(trial: &mut Trial) -> Result {
    for (name, grid, scheme) in GRIDS {
        let (uy, across) = if grid == PLANE { (-0.3, ", uy = -0.3") } else { (0.0, "") };
        let initial = format!("{{ rho = 1.7, T = 1.4, ux = 0.6{across} }}");
        let overrides =
            [("space.scheme", scheme), ("initial", &initial), ("collision.frequency", "rho*sqrt(T)")];
        let case = Case::from_toml_with(grid, overrides)?;
        let error = against_jacobian(trial, &case, State::new(1.7, [0.6, uy, 0.0], 1.4), 1e-5)?;
        trial.round_off(format!("relative difference, {name}, {scheme}"), error, 1e-6);
    }
    Ok(())
}

fn sound(trial: &mut Trial) -> Result {
    // The closed form is off by O(εk)², and the scheme's own damping is 4e-7 of the physical one.
    let overrides = [("space.x.cells", "256"), ("collision.epsilon", "1e-4"), ("time.method", "auto")];
    let (case, k) = (Case::load_with("sod", overrides)?, TAU);
    let options = SpectrumOptions::new().state(State::new(1.0, [0.0; 3], 1.0));
    let spectrum = spectrum(&case, &options.thetas(vec![[k / 256.0, 0.0, 0.0]]))?;
    for (name, sign) in [("left", 1.0), ("right", -1.0)] {
        let exact = Complex64::new(-case.epsilon() * k * k, sign * 3f64.sqrt() * k);
        let nearest =
            spectrum.eigenvalues(0).iter().min_by(|a, b| (*a - exact).norm().total_cmp(&(*b - exact).norm()));
        let lambda = nearest.ok_or("there are no eigenvalues")?;
        trial.measure(format!("damping/εk², running {name}"), lambda.re / exact.re, Within(1e-5, 1.0));
        trial.measure(format!("frequency/√3k, running {name}"), lambda.im / exact.im, Within(1e-5, 1.0));
    }
    Ok(())
}

/// Collisions are a symmetric operator with the eigenvalues 0 and −ν/ε, so by the Bauer-Fike theorem transport
/// moves none further than its norm. For first-order upwinding that is Σ 2·max|v|/Δx over the axes.
fn clusters(trial: &mut Trial) -> Result {
    let third = ("velocity.z", "{ rule = 'gauss-hermite', nodes = 3 }");
    for (dimensions, grid, more) in [(1, LINE, None), (2, PLANE, None), (3, PLANE, Some(third))] {
        let name = format!("D = {dimensions}");
        let overrides = [("space.scheme", "upwind1"), ("collision.frequency", "2")].into_iter().chain(more);
        let base = Case::from_toml_with(grid, overrides)?;
        let (mut miscounts, mut slow_sizes, mut fast_distances) = (0, Vec::new(), Vec::new());
        for (cells, epsilon) in [(50, 1e-4), (50, 1e-8), (400, 1e-5), (400, 1e-8)] {
            let case = base.set("space.x.cells", cells)?.set("collision.epsilon", format!("{epsilon:e}"))?;
            let (rate, norm) = (2.0 / epsilon, transport_norm(trial, &case)?);
            let along = |angle: f64| [angle, if grid == PLANE { angle } else { 0.0 }, 0.0];
            let thetas = (0..=8).map(|i| along(PI * f64::from(i) / 8.0)).collect();
            let spectrum = spectrum(&case, &SpectrumOptions::new().thetas(thetas))?;
            let is_slow = |lambda: &Complex64| lambda.re > -0.5 * rate;
            let slow_count = |index| spectrum.eigenvalues(index).iter().copied().filter(is_slow).count();
            miscounts +=
                (0..spectrum.thetas().len()).filter(|&index| slow_count(index) != dimensions + 2).count();
            let (slow, fast): (Vec<_>, Vec<_>) = all_eigenvalues(&spectrum).into_iter().partition(is_slow);
            slow_sizes.extend(slow.iter().map(|lambda| lambda.norm() / norm));
            fast_distances.extend(fast.iter().map(|lambda| (lambda + rate).norm() / norm));
            if epsilon == 1e-4 {
                trial.plot(picture(&format!("{name}, ν/ε = {rate}, {cells} cells along x"), &slow, &fast))?;
            }
        }
        trial.measure(
            format!("wavenumbers without D + 2 slow eigenvalues, {name}"),
            miscounts as f64,
            Exactly(0.0),
        );
        trial.measure(format!("slow size/norm of transport, {name}"), max_norm(slow_sizes), AtMost(1.0));
        // The fastest node hardly collides with the others, and attains the bound but for round-off.
        trial.measure(
            format!("fast distance/norm of transport, {name}"),
            max_norm(fast_distances),
            AtMost(1.0 + 1e-8),
        );
    }
    Ok(())
}

fn transport_norm(trial: &Trial, case: &Case) -> Result<f64> {
    let simulation = trial.start(case)?;
    let fields = simulation.fields();
    let along = |axis| match fields.centres(axis) {
        [first, second, ..] => 2.0 * max_norm(simulation.velocities(axis).iter().copied()) / (second - first),
        _ => 0.0,
    };
    Ok((0..3).map(along).sum())
}

fn picture(title: &str, slow: &[Complex64], fast: &[Complex64]) -> Figure {
    let markers = |values: &[Complex64], color| {
        let (re, im): (Vec<f64>, Vec<f64>) = values.iter().map(|lambda| (lambda.re, lambda.im)).unzip();
        Series::markers(&re, &im).color(color)
    };
    let panel = |title: &str| Panel::new(title).x_label("Re λ").y_label("Im λ");
    Figure::new(title)
        .panel(panel("all").series(markers(slow, 0)).series(markers(fast, 1)))
        .panel(panel("fast").series(markers(fast, 1)))
        .panel(panel("slow").series(markers(slow, 0)))
}
