//! All eigenvalues of the linearized equation, and what the planned method makes of them.

mod clusters;
mod files;
mod options;
mod parameter_plots;
mod parameters;
mod plots;
mod work;

use rarefy_case::Units;
use rarefy_collision::{Collision, Jacobian, Linearization};
use rarefy_grid::{Gas, VelocityGrid};
use rarefy_plan::{
    Choice, WallModes, penalised_amplifications, split_amplifications, wall_modes, widened_cluster,
};
use rarefy_time::Complex64;
use rayon::prelude::*;

pub use self::clusters::Cluster;
pub use self::options::SpectrumOptions;
pub use self::parameters::{ParameterChart, ParameterRow};
use crate::diagnostics::kinds::{spectrum_round_off, unstable_steps};
use crate::machine::Threads;
use crate::notation::side_name;
use crate::setup::Problem;
use crate::warning::{Warning, WarningList};
use crate::{Case, Error, ErrorKind, Result, State};

/// Clusters that are closer than this ratio count as one.
const NARROWEST_GAP: f64 = 2.0;

/// The eigenvalues λ of transport plus collisions, linearized about a uniform gas, for waves e^(ik·x).
///
/// WENO enters by its linear weights, and has a [widened cluster](Self::widened) besides. Walls have [modes of their own](Self::boundary_modes), and the force is left out. Round-off in every λ is a
/// small multiple of 1e-16 times the largest.
#[derive(Clone, Debug)]
pub struct Spectrum {
    thetas: Vec<[f64; 3]>,
    eigenvalues: Vec<Vec<Complex64>>,
    amplifications: Vec<Vec<Complex64>>,
    /// The number of moments that collisions conserve.
    invariants: usize,
    state: State,
    rate: f64,
    choice: Choice,
    axes: usize,
    walls: Vec<WallModes>,
    widened: Vec<Complex64>,
    parameters: ParameterChart,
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
    let equation = &problem.equation;
    let controller = problem.controller(problem.controller_start())?;
    let state = options.state_for(&problem, controller.envelope())?;
    let operator = Linearization::new(&equation.collision, &equation.velocity, state);
    let rate = equation.collision.rate(&state);
    let choice = controller.choice().clone();
    let is_stand_in = !equation.collision.properties().rates.are_exact();
    let mirrors = Jacobian::mirrors(&equation.collision, &equation.velocity, state);
    let seconds = |theta: [f64; 3]| {
        if is_stand_in {
            let blocks = mirrors.parities(&operator.transport(&equation.symbols(theta)));
            blocks.iter().map(|block| work::dense(block.size(), &choice.method)).sum()
        } else {
            work::structured(&operator.deflated(rate, &equation.symbols(theta)), &choice.method)
        }
    };
    let thetas = options.thetas_for(&problem, &seconds)?;
    let jacobian = is_stand_in.then(|| numerical_jacobian(&problem, state, Jacobian::new)).transpose()?;
    let is_penalised = is_stand_in && choice.method.is_split();
    let remainder =
        is_penalised.then(|| numerical_jacobian(&problem, state, Jacobian::of_remainder)).transpose()?;
    let solve = |&theta: &[f64; 3]| {
        let symbols = equation.symbols(theta);
        let mut values = match &jacobian {
            Some(jacobian) => jacobian.eigenvalues(&operator.transport(&symbols))?,
            None => operator.eigenvalues(rate, &symbols)?,
        };
        values.sort_by(|a, b| b.re.total_cmp(&a.re));
        let factors = if let Some((whole, remainder)) = jacobian.as_ref().zip(remainder.as_ref()) {
            penalised_amplifications(
                whole,
                remainder,
                &operator.transport(&symbols),
                &choice.method,
                choice.step,
            )?
        } else if choice.method.is_split() {
            split_amplifications(&operator, rate, &symbols, &choice.method, choice.step)?
        } else {
            values.iter().map(|&lambda| choice.method.amplification(lambda, choice.step)).collect()
        };
        Some((values, factors))
    };
    let (eigenvalues, amplifications) =
        Threads::new()?.run(|| thetas.par_iter().map(solve).collect::<Option<_>>()).ok_or_else(|| {
            Error::new(
                ErrorKind::RunFailed,
                "the eigenvalues did not converge",
                "try another ε or velocity grid",
            )
        })?;
    let mut warnings = Vec::from_iter(unstable_steps::warning(&problem, &controller));
    warnings.extend(spectrum_round_off::warning(case, rate, controller.envelope().speed));
    let invariants = operator.invariants();
    let axes = equation.space.axes().len();
    let walls = wall_modes(equation, state, &choice.method, choice.step);
    let widened = widened_cluster(equation, state, &thetas);
    let parameters = ParameterChart::new(&problem, &controller);
    Ok(Spectrum {
        thetas,
        eigenvalues,
        amplifications,
        invariants,
        state: case.state_of(state),
        rate,
        choice,
        axes,
        walls,
        widened,
        parameters,
        warnings: warnings.into(),
        units: case.units(),
    })
}

/// The Jacobian of the collision term, for a model whose [`Linearization`] is only a stand-in.
fn numerical_jacobian(
    problem: &Problem,
    state: Gas,
    jacobian: fn(&Collision, &VelocityGrid, Gas) -> Option<Jacobian>,
) -> Result<Jacobian> {
    let equation = &problem.equation;
    jacobian(&equation.collision, &equation.velocity, state).ok_or_else(|| {
        Error::new(
            ErrorKind::RunFailed,
            "the collision term is not finite near the Maxwellian of the state",
            "check that the collision model writes a finite value at every unknown",
        )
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

    /// The largest modulus of any amplification, those of the modes at walls included. Above 1, a mode grows.
    pub fn largest_amplification(&self) -> f64 {
        let modulus = |factor: &Complex64| if factor.is_nan() { f64::INFINITY } else { factor.norm() };
        let at_walls = self.walls.iter().map(|wall| &wall.amplifications);
        self.amplifications.iter().chain(at_walls).flatten().map(modulus).fold(0.0, f64::max)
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
            parts[usize::from(self.rate > 0.0 && index >= self.invariants)].push(value);
        }
        parts
    }

    /// The state about which the equation is linearized.
    pub fn state(&self) -> State {
        self.state
    }

    /// ν/ε in that state.
    pub fn collision_rate(&self) -> f64 {
        self.rate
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
