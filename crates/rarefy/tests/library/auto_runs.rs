//! No run that is left to the planner blows up, whatever the data, ε and grids.
//!
//! The cases are seeded. `PROPTEST_CASES=500` runs more of them.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rarefy::{Case, Simulation};

/// A run that needs more evaluations has lost its step to an instability.
const MOST_EVALUATIONS: u64 = 20_000;

#[derive(Clone, Copy, Debug)]
struct Gas {
    rho: f64,
    u: [f64; 2],
    temperature: f64,
}

/// Two gases, side by side or blended by a sine wave.
#[derive(Clone, Debug)]
struct Flow {
    gases: [Gas; 2],
    is_smooth: bool,
    cells: Vec<usize>,
    /// `None` leaves the velocity grid to be fitted.
    nodes: Option<usize>,
    reduced: usize,
    epsilon: f64,
    frequency: &'static str,
    scheme: &'static str,
    boundary: &'static str,
}

fn gas() -> impl Strategy<Value = Gas> {
    (-1.5..0.5, [-1.0..1.0, -1.0..1.0], 0.4..2.0).prop_map(|(exponent, u, temperature)| Gas {
        rho: 10f64.powf(exponent),
        u,
        temperature,
    })
}

prop_compose! {
    fn flow()(
        gases in [gas(), gas()],
        is_smooth in any::<bool>(),
        cells in prop_oneof![9 => prop::collection::vec(8..64usize, 1), 1 => prop::collection::vec(5..11usize, 2)],
        nodes in prop::option::of(32..56usize),
        reduced in 0..3usize,
        // Half of the cases lie where the choice of the method is hardest.
        exponent in prop_oneof![-12.0..=0.0, -4.5..-1.5],
        frequency in select(&["1", "rho", "rho*sqrt(T)"][..]),
        scheme in select(&["upwind1", "upwind3", "upwind5", "weno3", "weno5"][..]),
        boundary in select(&["periodic", "outflow", "specular"][..]),
    ) -> Flow {
        let (nodes, reduced) = if cells.len() == 2 { (nodes.map(|nodes| nodes / 8 + 20), 0) } else { (nodes, reduced) };
        Flow { gases, is_smooth, cells, nodes, reduced, epsilon: 10f64.powf(exponent), frequency, scheme, boundary }
    }
}

impl Flow {
    fn to_toml(&self) -> String {
        let Self { nodes, reduced, epsilon, frequency, scheme, boundary, .. } = self;
        let share = match (self.is_smooth, self.cells.len()) {
            (true, 1) => "(1 + sin(2*pi*x))/2",
            (true, _) => "(1 + sin(2*pi*x)*cos(2*pi*y))/2",
            (false, 1) => "if(x < 0.5, 0, 1)",
            (false, _) => "if(x + 0.6*y < 0.8, 0, 1)",
        };
        let blend = |[a, b]: [f64; 2]| format!("'{a} + ({})*{share}'", b - a);
        let (rho, temperature) =
            (blend(self.gases.map(|gas| gas.rho)), blend(self.gases.map(|gas| gas.temperature)));
        let mut text = format!(
            "space.scheme = '{scheme}'\nvelocity.reduced = {reduced}\ntime.end = 0.3\n\
             collision = {{ epsilon = {epsilon:e}, frequency = '{frequency}' }}\n\
             initial.rho = {rho}\ninitial.T = {temperature}\n"
        );
        let edge = if self.cells.len() == 1 { 11 } else { 8 };
        for (d, (axis, cells)) in ["x", "y"].iter().zip(&self.cells).enumerate() {
            text += &format!(
                "space.{axis} = {{ from = 0, to = 1, cells = {cells} }}\nboundary.{axis} = '{boundary}'\n\
                 initial.u{axis} = {}\n",
                blend(self.gases.map(|gas| gas.u[d]))
            );
            if let Some(nodes) = nodes {
                text += &format!("velocity.{axis} = {{ from = -{edge}, to = {edge}, nodes = {nodes} }}\n");
            }
        }
        text
    }
}

fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, max_shrink_iters: 32, ..Default::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 120;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(2017);
    }
    config
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_automatic_run_blows_up(flow in flow()) {
        let text = flow.to_toml();
        let mut simulation = Simulation::new(&Case::from_toml(&text)?)?;
        let start = simulation.record();
        while !simulation.is_finished() {
            simulation.step().map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
            prop_assert!(simulation.summary().rhs_evaluations < MOST_EVALUATIONS, "{text}");
        }
        let (end, fields, drift) = (simulation.record(), simulation.fields(), simulation.summary().drift);
        prop_assert!(end.min_rho > 0.0 && end.min_temperature > 0.0, "{text}");
        for name in ["rho", "ux", "T", "qx"] {
            prop_assert!(fields[name].iter().all(|value| value.abs() < 100.0), "{name} is huge in\n{text}");
        }
        if flow.boundary != "outflow" {
            // A growing mode raises ∫f ln f long before it overflows. So do the overshoots of a linear
            // high-order scheme at a jump, however short the step.
            let overshoots = !flow.is_smooth && matches!(flow.scheme, "upwind3" | "upwind5");
            prop_assert!(overshoots || end.entropy < start.entropy + 1e-3 * start.mass, "the H-theorem fails in\n{text}");
            // Round-off is magnified in a cell that is too cold for the velocity grid, of which the run warns.
            let is_cold = simulation.take_warnings().iter().any(|warning| warning.contains("too cold"));
            prop_assert!(is_cold || drift.mass.abs().max(drift.energy.abs()) < 1e-12, "{drift:?} in\n{text}");
        }
    }
}

#[test]
fn planned_steps_leave_no_ripples_on_a_smooth_wave() {
    let wave = "
        space.x = { from = 0, to = 1, cells = 60 }
        velocity = { x = { from = -6, to = 7, nodes = 24 }, reduced = 1 }
        collision.epsilon = 1e-8
        initial = { rho = '1.4 + 0.4*sin(2*pi*x)', ux = '0.7 + 0.1*sin(2*pi*x)', T = '0.7 + 0.1*sin(2*pi*x)' }
        boundary.x = 'periodic'
        time.end = 0.4";
    for scheme in ["weno3", "weno5"] {
        let case = Case::from_toml_with(wave, [("space.scheme", scheme)]).unwrap();
        let reference = rarefy::solve(&case.set("time.cfl", 0.1).unwrap()).unwrap().fields();
        for method in ["auto", "prk3", "prk4", "telescopic", "imex3"] {
            let fields = rarefy::solve(&case.set("time.method", method).unwrap()).unwrap().fields();
            let errors = fields["rho"].iter().zip(&reference["rho"]).map(|(a, b)| (a - b).abs());
            let error = errors.fold(0.0, f64::max);
            // Ripples reach 0.1. The error of the time step itself is a few thousandths.
            assert!(error < 0.01, "{scheme} with {method}: {error}");
        }
    }
}
