//! The Maxwellians that a case gives by their moments.

use rarefy_case::{Expression, Thermal};
use rarefy_collision::{Fit, Maxwellian, Model};
use rarefy_grid::{Gas, SpaceGrid};

use super::{Problem, describe_point, rounded};
use crate::fields::AXES;
use crate::{Case, Result};

/// A grid whose rule misses the moments of a Maxwellian by more than this does not represent it.
const WORST_QUADRATURE: f64 = 0.1;
/// Within these bounds the products that the solver forms stay in floating-point range.
pub(crate) const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-50..=1e50;

/// The expressions of a gas, and the table of the case that holds them.
pub(super) struct Profile<'a> {
    pub(super) table: &'a str,
    pub(super) rho: &'a Expression,
    pub(super) u: &'a [Expression; 3],
    pub(super) thermal: &'a Thermal,
}

impl Profile<'_> {
    pub(super) fn at(&self, case: &Case, space: &SpaceGrid, point: [f64; 3]) -> Result<Gas> {
        let rho = self.rho.eval(&point);
        let u = self.u.each_ref().map(|u| u.eval(&point));
        let temperature = self.thermal.temperature(rho, &point);
        let (key, value, help) = if !MAGNITUDES.contains(&rho) {
            ("rho".into(), rho, "make it positive everywhere, from 1e-50 to 1e50")
        } else if !MAGNITUDES.contains(&temperature) {
            let value = self.thermal.expression().eval(&point);
            (self.thermal.name().into(), value, "make it positive everywhere, with T from 1e-50 to 1e50")
        } else if let Some(d) = u.iter().position(|u| !(u * u).is_finite()) {
            (format!("u{}", AXES[d]), u[d], "make it finite everywhere")
        } else {
            return Ok(Gas { rho, u, temperature });
        };
        let message = format!("is {} at {}", rounded(value), describe_point(space, point));
        Err(case.error(&format!("{}.{key}", self.table), message, help))
    }
}

impl Problem {
    /// Fails unless the velocity grid carries each gas. `source` says where a gas comes from.
    pub(crate) fn check_represented(&self, gas: &[Gas], source: impl Fn(usize) -> String) -> Result<()> {
        let (grid, mut maxwellian) = (&self.velocity, Maxwellian::new(&self.velocity));
        for (index, &state) in gas.iter().enumerate().filter(|&(i, state)| i == 0 || *state != gas[i - 1]) {
            if maxwellian.fit(pulp::Scalar, grid, state) == Fit::Exact
                && maxwellian.quadrature_error(grid, state) <= WORST_QUADRATURE
            {
                continue;
            }
            let speed = state.temperature.sqrt();
            let strain = |&d: &usize| {
                let nodes = grid.axes()[d].nodes();
                let room = (state.u[d] - nodes[0]).min(nodes[nodes.len() - 1] - state.u[d]);
                (3.0 - room / speed).max(grid.axes()[d].spacing() / speed - 1.5)
            };
            let d = (0..grid.axes().len()).max_by(|a, b| strain(a).total_cmp(&strain(b))).unwrap_or(0);
            let (name, u) = (AXES[d], state.u[d]);
            let message = format!(
                "cannot represent {}, which has u{name} = {} and T = {}",
                source(index),
                rounded(u),
                rounded(state.temperature)
            );
            let [from, to, spacing] = [u - 5.0 * speed, u + 5.0 * speed, speed].map(rounded);
            let help = format!(
                "cover {from} to {to} with nodes at most {spacing} apart, or leave out [velocity] to have it fitted"
            );
            return Err(self.case.error(&format!("velocity.{name}"), message, help));
        }
        Ok(())
    }

    /// Writes the equilibrium of each gas into consecutive cells.
    pub(crate) fn write_equilibria(&self, gas: impl Iterator<Item = Gas>, cells: &mut [f64]) {
        let (grid, len) = (&self.velocity, self.velocity.cell_len());
        let (mut maxwellian, mut previous) = (Maxwellian::new(grid), None);
        for (index, gas) in gas.enumerate() {
            if previous.replace(gas) == Some(gas) {
                cells.copy_within((index - 1) * len..index * len, index * len);
            } else if let Model::SampledBgk = self.collision.model {
                maxwellian.sample(pulp::Scalar, grid, gas);
                maxwellian.write_sampled(grid, &mut cells[index * len..][..len]);
            } else {
                maxwellian.fit(pulp::Scalar, grid, gas);
                maxwellian.write(grid, &mut cells[index * len..][..len]);
            }
        }
    }
}
