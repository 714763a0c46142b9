//! The conductance of a passage between two reservoirs.

use rarefy_grid::{Gas, Side};
use rarefy_kinetic::is_covered;
use rarefy_transport::FluidLimit;

use super::solution::Solution;
use crate::Conductance;

/// Values this close, relatively, are one value that was reached in two ways.
const ROUND_OFF: f64 = 1e-12;

/// A side, and the pressure and the temperature of the gas at rest behind it. A vacuum has no temperature.
type Reservoir = (Side, f64, Option<f64>);

impl Solution {
    /// C = ṁRT/(p₁ − p₂), if a steady flow in SI units has just two pressures at its open sides.
    pub(super) fn conductance(&self) -> Option<Conductance> {
        let equation = self.equation();
        self.problem.steady.filter(|_| self.case().is_in_si_units() && equation.force == [0.0; 3])?;
        let is_open =
            |&side: &Side| equation.boundary(side).removes_gas && !is_covered(&equation.space, side);
        let reservoirs: Vec<Reservoir> =
            equation.space.sides().filter(is_open).map(|side| self.reservoir(side)).collect::<Option<_>>()?;
        let pressures = reservoirs.iter().map(|&(_, pressure, _)| pressure);
        let [high, low] = [pressures.clone().reduce(f64::max)?, pressures.clone().reduce(f64::min)?];
        let mut temperatures = reservoirs.iter().filter_map(|&(.., theta)| theta);
        let theta = temperatures.next()?;
        let is_pair =
            !is_alike(high, low) && pressures.clone().all(|p| is_alike(p, high) || is_alike(p, low));
        (is_pair && temperatures.all(|other| is_alike(other, theta))).then(|| {
            let upstream = reservoirs.iter().filter(|&&(_, pressure, _)| is_alike(pressure, high));
            let throughput = -theta * upstream.map(|&(side, ..)| self.flow(side).mass).sum::<f64>();
            Conductance { value: throughput / (high - low), throughput, pressures: [high, low] }
        })
    }

    fn reservoir(&self, side: Side) -> Option<Reservoir> {
        let pressure = |gas: &Gas| gas.rho * gas.temperature;
        match self.equation().boundary(side).fluid_limit {
            FluidLimit::Vacuum => Some((side, 0.0, None)),
            FluidLimit::Inflow | FluidLimit::Pressure => {
                let gas = self.equation().boundary_gas(side);
                let first = gas.first()?;
                let is_still = |gas: &Gas| gas.u == [0.0; 3] && is_alike(pressure(gas), pressure(first));
                gas.iter().all(is_still).then(|| (side, pressure(first), Some(first.temperature)))
            }
            FluidLimit::Periodic | FluidLimit::Outflow | FluidLimit::SlipWall => None,
        }
    }
}

fn is_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUND_OFF * a.max(b)
}
