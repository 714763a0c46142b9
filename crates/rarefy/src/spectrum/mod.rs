//! All eigenvalues of the linearized equation, and what the planned method makes of them.

mod clusters;
mod files;
mod levels;
mod linear;
mod options;
mod parameter_plots;
mod parameters;
mod plots;
mod rate_range;
mod work;

use ndarray::Array2;
use rarefy_case::Units;
use rarefy_collision::{Site, WaveMatrix};
use rarefy_kinetic::{Semidiscretization, range};
use rarefy_plan::{Choice, WallModes, level_chart, wall_modes, widened_cluster};
use rarefy_time::{Complex64, Family};
use rayon::prelude::*;

pub use self::clusters::Cluster;
pub use self::levels::TelescopicRow;
use self::linear::{Linear, not_converged};
pub use self::options::SpectrumOptions;
pub use self::parameters::{ParameterChart, ParameterRow};
pub use self::rate_range::RateSample;
use crate::diagnostics::kinds::{spectrum_round_off, unstable_steps};
use crate::machine::Threads;
use crate::notation::side_name;
use crate::setup::Problem;
use crate::warning::{Warning, WarningList};
use crate::{Case, Error, Result, State};

/// Clusters that are closer than this ratio count as one.
const NARROWEST_GAP: f64 = 2.0;
/// The matrix of a wave with this many unknowns takes 400 MB, and its eigenvectors many minutes.
const MOST_DENSE_UNKNOWNS: usize = 5000;

/// The eigenvalues λ of transport plus collisions, linearized about a uniform gas, for waves e^(ik·x).
///
/// WENO enters by its linear weights, and has a [widened cluster](Self::widened) besides. Walls have [modes of their own](Self::boundary_modes), and the force is left out. Round-off in every λ is a
/// small multiple of 1e-16 times the largest.
///
/// If ε or ν varies in space, these are the eigenvalues at the greatest rate of the flow. The others are in
/// [`Self::rate_range`].
#[derive(Clone, Debug)]
pub struct Spectrum {
    thetas: Vec<[f64; 3]>,
    eigenvalues: Vec<Vec<Complex64>>,
    amplifications: Vec<Vec<Complex64>>,
    linear: Linear,
    rate_range: Vec<RateSample>,
    state: State,
    choice: Choice,
    axes: usize,
    walls: Vec<WallModes>,
    widened: Vec<Complex64>,
    parameters: ParameterChart,
    telescopic: Vec<TelescopicRow>,
    warnings: WarningList,
    units: Units,
}

/// Finds the spectrum of a case.
///
/// Each wavenumber takes time of the order of the square of the velocity nodes, at most. The Boltzmann operator and
/// a program's own collision model are linearized by central differences, and take the cube.
///
/// ```
/// use rarefy::{Case, SpectrumOptions, spectrum};
///
/// let options = SpectrumOptions::new().thetas(vec![[0.01, 0.0, 0.0]]);
/// let spectrum = spectrum(&Case::load("sod")?, &options)?;
/// // The wave has k = θ/Δx = 1, and sound travels at √3.
/// assert!((spectrum.slow().unwrap().frequency - 3f64.sqrt()).abs() < 1e-6);
/// # Ok::<(), rarefy::Error>(())
/// ```
pub fn spectrum(case: &Case, options: &SpectrumOptions) -> Result<Spectrum> {
    if case.uses_steady_method() {
        let message = "is the steady method, which has no time step for a spectrum to judge";
        return Err(case.error("time.method", message, "set time.method = \"auto\", and give a time.end"));
    }
    let problem = Problem::new(case)?;
    let controller = problem.controller(problem.controller_start())?;
    let state = options.state_for(&problem, controller.envelope())?;
    let choice = controller.choice().clone();
    let collision = &problem.equation.collision;
    let by_rate = |a: &&_, b: &&_| collision.rate_at(&state, a).total_cmp(&collision.rate_at(&state, b));
    let stiffest = collision.extreme_sites().iter().max_by(by_rate).expect("there is a site");
    let of_flow = rate_range::rates_of(&problem);
    let rates = if options.has_state() { range(collision.extreme_rates(state)) } else { of_flow };
    // The state may lie elsewhere, and have a rate there that the flow has nowhere.
    let excess =
        if collision.varies_in_space() { collision.rate_at(&state, stiffest) / rates[1] } else { 1.0 };
    let stiffest = Site { epsilon: stiffest.epsilon * excess, ..*stiffest };
    let uniform = Semidiscretization { collision: collision.as_at(stiffest), ..problem.equation.clone() };
    let linear = Linear::new(uniform, state);
    let thetas = options.thetas_for(&problem, &|theta| linear.seconds(theta, &choice.method))?;
    let linear = linear.differentiated(&choice.method)?;

    let solve = |&theta: &[f64; 3]| linear.modes(linear.rate, theta, &choice);
    let (eigenvalues, amplifications) = Threads::new()?
        .run(|| thetas.par_iter().map(solve).collect::<Option<_>>())
        .ok_or_else(not_converged)?;
    let reach = parameters::reach(&problem);
    let has_use_for_levels = choice.name.family() == Family::Telescopic || of_flow[0] < of_flow[1];
    let levels = has_use_for_levels.then(|| level_chart(&problem.equation, &problem.time, reach, &choice));
    let mut warnings = Vec::from_iter(unstable_steps::warning(&problem, &controller));
    warnings.extend(spectrum_round_off::warning(case, linear.rate, controller.envelope().speed));
    Ok(Spectrum {
        eigenvalues,
        amplifications,
        rate_range: rate_range::samples(&linear, rates, &thetas, &choice)?,
        state: case.state_of(state),
        axes: problem.equation.space.axes().len(),
        walls: wall_modes(&linear.equation, state, &choice.method, choice.step),
        widened: widened_cluster(&linear.equation, state, &thetas),
        parameters: ParameterChart::new(&problem, &controller, reach),
        telescopic: levels.iter().flatten().filter_map(TelescopicRow::of).collect(),
        warnings: warnings.into(),
        units: case.units(),
        thetas,
        linear,
        choice,
    })
}

impl Spectrum {
    /// The wavenumbers, as θ = kΔx along each axis.
    pub fn thetas(&self) -> &[[f64; 3]] {
        &self.thetas
    }

    /// All eigenvalues at `thetas()[index]`, the least damped first. Panics if there is no such θ.
    pub fn eigenvalues(&self, index: usize) -> &[Complex64] {
        &self.eigenvalues[index]
    }

    /// The factor by which a step of the case's [`Plan`](crate::Plan) multiplies each mode at
    /// `thetas()[index]`. Panics if there is no such θ.
    ///
    /// The order is that of the eigenvalues. An IMEX step has modes of its own, which come the largest first.
    pub fn amplifications(&self, index: usize) -> &[Complex64] {
        &self.amplifications[index]
    }

    /// The eigenvalues of a short line of cells across each wall, with the wall's key in `[boundary]`.
    ///
    /// They come from the planner's small model of the velocities, and are the least damped first.
    pub fn boundary_modes(&self) -> impl Iterator<Item = (String, &[Complex64])> {
        self.walls.iter().map(|wall| (side_name(wall.side), &wall.eigenvalues[..]))
    }

    /// The largest modulus of any amplification, those at walls and at other rates included. Above 1, a mode grows.
    pub fn largest_amplification(&self) -> f64 {
        let modulus = |factor: &Complex64| if factor.is_nan() { f64::INFINITY } else { factor.norm() };
        let at_walls = self.walls.iter().map(|wall| &wall.amplifications);
        let at_other_rates = self.rate_range.iter().flat_map(|sample| &sample.amplifications);
        self.amplifications
            .iter()
            .chain(at_walls)
            .chain(at_other_rates)
            .flatten()
            .map(modulus)
            .fold(0.0, f64::max)
    }

    /// The least damped eigenvalues, one for each conserved moment; all of them if there are no collisions.
    pub fn slow(&self) -> Option<Cluster> {
        Cluster::of(&self.parted()[0], self.thetas.len())
    }

    /// The other eigenvalues, if there are any. Stiff collisions put them near −ν/ε.
    pub fn fast(&self) -> Option<Cluster> {
        Cluster::of(&self.parted()[1], self.thetas.len())
    }

    /// Where WENO's weights take the fast eigenvalues at a finite amplitude. A linear scheme has no such cluster.
    ///
    /// It comes from the planner's small model of the velocities, and its `count` is that model's.
    pub fn widened(&self) -> Option<Cluster> {
        Cluster::of(&self.widened, self.thetas.len())
    }

    /// The least fast |λ| over the greatest slow one, or `None` if that is under 2 and so there is no gap.
    pub fn gap(&self) -> Option<f64> {
        Some(self.fast()?.modulus[0] / self.slow()?.modulus[1]).filter(|&ratio| ratio >= NARROWEST_GAP)
    }

    /// The slow and the fast eigenvalues of all wavenumbers.
    fn parted(&self) -> [Vec<Complex64>; 2] {
        let mut parts = [Vec::new(), Vec::new()];
        for (index, &value) in self.eigenvalues.iter().flat_map(|values| values.iter().enumerate()) {
            parts[usize::from(self.linear.rate > 0.0 && index >= self.linear.invariants())].push(value);
        }
        parts
    }

    /// The state about which the equation is linearized.
    pub fn state(&self) -> State {
        self.state
    }

    /// ν/ε in that state.
    pub fn collision_rate(&self) -> f64 {
        self.linear.rate
    }

    /// The spectra at rates from the least of the flow to its greatest. It is empty if the flow has one rate.
    ///
    /// They are about the same state. If the options give that, only its rates from place to place count.
    pub fn rate_range(&self) -> &[RateSample] {
        &self.rate_range
    }

    /// The factor by which a step of the case's [`Plan`](crate::Plan) multiplies the solution of y′ = λy.
    ///
    /// An IMEX method takes λ as the rate of collisions.
    pub fn amplification(&self, lambda: Complex64) -> Complex64 {
        self.split_amplification(Complex64::ZERO, lambda)
    }

    /// The same for y′ = (`transport` + `collisions`)·y. Only an IMEX method tells the two apart.
    pub fn split_amplification(&self, transport: Complex64, collisions: Complex64) -> Complex64 {
        self.choice.method.split_amplification(transport, collisions, self.choice.step)
    }

    /// The matrix A in ∂f/∂t = Af, for a small wave f·e^(ik·x) with θ = kΔx.
    ///
    /// It acts on the values of one cell of [`Simulation::state`](crate::Simulation::state), in their order there.
    ///
    /// ```
    /// let spectrum = rarefy::spectrum(&rarefy::Case::load("sod")?, &rarefy::SpectrumOptions::new())?;
    /// let theta = [0.5, 0.0, 0.0];
    /// let (matrix, (values, vectors)) = (spectrum.matrix(theta)?, spectrum.eigenvectors(theta)?);
    /// let residual = matrix.dot(&vectors.column(0)) - &vectors.column(0) * values[0];
    /// assert!(residual.iter().all(|entry| entry.norm() < 1e-8));
    /// # Ok::<(), rarefy::Error>(())
    /// ```
    pub fn matrix(&self, theta: [f64; 3]) -> Result<Array2<Complex64>> {
        Ok(self.wave_matrix(theta)?.on_values())
    }

    /// The eigenvalues of that matrix, the least damped first, and its eigenvectors as columns of unit length.
    pub fn eigenvectors(&self, theta: [f64; 3]) -> Result<(Vec<Complex64>, Array2<Complex64>)> {
        self.wave_matrix(theta)?.eigenvectors().ok_or_else(not_converged)
    }

    fn wave_matrix(&self, theta: [f64; 3]) -> Result<WaveMatrix> {
        options::check_theta(theta, self.axes)?;
        let unknowns = self.linear.equation.velocity.unknowns();
        if unknowns > MOST_DENSE_UNKNOWNS {
            let message = format!("a cell has {unknowns} unknowns, too many for a dense matrix");
            return Err(Error::bad_input(
                message,
                format!("use a velocity grid with at most {MOST_DENSE_UNKNOWNS}"),
            ));
        }
        Ok(self.linear.matrix(theta))
    }

    /// The cost of a telescopic method for each number of levels and each K, in that order.
    ///
    /// It is empty unless the case's method is telescopic, or its flow has a range of rates.
    pub fn telescopic(&self) -> &[TelescopicRow] {
        &self.telescopic
    }

    /// The largest stable Δt for each K and a range of δt.
    pub fn parameters(&self) -> &ParameterChart {
        &self.parameters
    }

    /// What the user should know before trusting the figures, or running the case.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.messages
    }

    /// The same warnings, with their codes and fixes.
    pub fn typed_warnings(&self) -> &[Warning] {
        &self.warnings.typed
    }
}
