//! Strong shocks and near-vacuum, with fifth order in space and everything else left to Rarefy.

use rarefy::Case;
use rarefy_io::plot::{Figure, Panel, Series};

use crate::Bound::AtLeast;
use crate::tools::{exact_euler, max_norm, mean_distance};
use crate::waves::Study;
use crate::{Check, Group, Result, Trial};

/// A Riemann problem at x = ½, and a time before its waves reach the ends.
#[derive(Clone, Copy)]
struct Flow {
    name: &'static str,
    description: &'static str,
    initial: &'static str,
    end: f64,
}

const FLOWS: [Flow; 4] = [
    Flow {
        name: "density-ratio",
        description: "A density ratio of 1e6",
        initial: "rho = 'if(x < 0.5, 1, 1e-6)', T = 1",
        end: 0.1,
    },
    Flow {
        name: "pressure-ratio",
        description: "A pressure ratio of 1e3",
        initial: "rho = 1, p = 'if(x < 0.5, 1000, 1)'",
        end: 0.005,
    },
    Flow {
        name: "near-vacuum",
        description: "A pair of rarefactions that leaves near-vacuum",
        initial: "rho = 1, ux = 'if(x < 0.5, -1.7, 1.7)', T = 1",
        end: 0.1,
    },
    Flow {
        name: "mach-10",
        description: "A collision of streams at Mach 10",
        initial: "rho = 1, ux = 'if(x < 0.5, 10, -10)*sqrt(3)', T = 1",
        end: 0.015,
    },
];

pub(super) fn checks() -> Vec<Check> {
    let check = |flow: Flow| {
        let claim = format!("{} stays positive, conserves, and converges to Euler.", flow.description);
        Check::new(Group::Positivity, flow.name, claim, move |trial| flow.check(trial, "weno5", ""))
    };
    let shared = |scheme: &'static str| {
        let claim =
            format!("With {scheme}, the same four flows stay positive, conserve, and converge to Euler.");
        Check::new(Group::Positivity, &format!("hard-flows-{scheme}"), claim, move |trial| {
            FLOWS.into_iter().try_for_each(|flow| flow.check(trial, scheme, &format!(", {}", flow.name)))
        })
    };
    FLOWS.map(check).into_iter().chain(["weno3-shared", "weno5-shared"].map(shared)).collect()
}

impl Flow {
    fn case(self, scheme: &str, cells: usize, boundary: &str, epsilon: f64) -> Result<Case> {
        let Self { initial, end, .. } = self;
        Ok(Case::from_toml(&format!(
            "space = {{ x = {{ from = 0, to = 1, cells = {cells} }}, scheme = '{scheme}' }}\n\
             collision.epsilon = {epsilon:e}\ninitial = {{ {initial} }}\nboundary.x = '{boundary}'\ntime.end = {end}"
        ))?)
    }

    /// `place` follows each label.
    fn check(self, trial: &mut Trial, scheme: &str, place: &str) -> Result {
        let mut profiles = Panel::new("Density at ε = 1e-8").x_label("x");
        let distance = |spacing: f64| {
            let cells = spacing.recip().round() as usize;
            let simulation = trial.solve(&self.case(scheme, cells, "outflow", 1e-8)?)?;
            let (fields, exact) = (simulation.fields(), exact_euler(&simulation)?);
            profiles = profiles
                .clone()
                .series(Series::line(&fields["x"], &fields["rho"]).label(format!("{cells} cells")));
            if cells == 160 {
                profiles = profiles
                    .clone()
                    .series(Series::dashed(&exact["x"], &exact["rho"]).black().label("exact"));
            }
            Ok(mean_distance(&fields["rho"], &exact["rho"]))
        };
        let study = Study::new([1.0 / 40.0, 1.0 / 160.0], distance)?;
        // A fall-back is a threshold, which round-off can move.
        trial
            .measure(
                format!("L1 order in ρ against exact Euler, ε = 1e-8{place}"),
                study.order(),
                AtLeast(0.6),
            )
            .snapshot_tolerance(0.05);

        for epsilon in [1e-2, 1e-4, 1e-8] {
            let mut simulation = trial.start(&self.case(scheme, 50, "periodic", epsilon)?)?;
            let mut least = f64::INFINITY;
            while !simulation.is_finished() {
                simulation.step()?;
                least = least.min(simulation.record().min_rho.min(simulation.record().min_temperature));
            }
            let drift = simulation.summary().drift;
            // In a void the least value is erratic, so the snapshot holds it loosely.
            trial
                .measure(
                    format!("least ρ or T of any step, ε = {epsilon:e}{place}"),
                    least,
                    AtLeast(f64::MIN_POSITIVE),
                )
                .snapshot_tolerance(1e9);
            trial.round_off(
                format!("largest drift in a periodic box, ε = {epsilon:e}{place}"),
                max_norm([drift.mass, drift.momentum, drift.energy]),
                1e-12,
            );
        }
        trial.plot(Figure::new(self.description).panel(profiles))
    }
}
