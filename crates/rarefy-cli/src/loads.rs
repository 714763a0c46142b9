//! The lines on what a flow does to walls, bodies and open sides.

use rarefy::{BodyLoad, Case, Conductance, Flow, WallLoad};

use crate::notation::rounded;

/// How loads are written: as plain numbers, or in SI units.
#[derive(Clone, Copy)]
pub(crate) struct LoadUnits {
    is_si: bool,
    /// What a total is given for, along the axes that space lacks.
    per: &'static str,
}

impl LoadUnits {
    pub(crate) fn of(case: &Case) -> Self {
        let axes = if case.is_axisymmetric() { 3 } else { case.shape().len() };
        Self { is_si: case.is_in_si_units(), per: [" per m²", " per m", ""][axes - 1] }
    }

    fn local(self, value: f64, unit: &str) -> String {
        if self.is_si { format!("{} {unit}", rounded(value)) } else { rounded(value) }
    }

    fn total(self, value: f64, unit: &str) -> String {
        self.local(value, &format!("{unit}{}", self.per))
    }
}

/// The mean load on a wall, without the components of the shear that are round-off.
pub(crate) fn wall_line(
    WallLoad { side, pressure, shear, heat_flux, .. }: &WallLoad,
    units: LoadUnits,
) -> String {
    let shear = components(shear, 1e-13 * pressure, |shear| units.local(shear, "Pa"));
    let (pressure, heat_flux) = (units.local(*pressure, "Pa"), units.local(*heat_flux, "W/m²"));
    format!("wall:    {side}: pressure {pressure}, shear {shear}, heat flux into it {heat_flux}\n")
}

/// The totals for a body, without those that are round-off beside the others.
pub(crate) fn body_line(
    BodyLoad { name, force, torque, heat, mass, area, .. }: &BodyLoad,
    units: LoadUnits,
) -> String {
    let round_off = 1e-11 * force.iter().fold(torque.abs() / area, |most, force| force.abs().max(most));
    let mut parts = vec![format!("force {}", components(force, round_off, |force| units.total(force, "N")))];
    parts
        .extend((torque.abs() / area > round_off).then(|| format!("torque {}", units.total(*torque, "N m"))));
    parts.push(format!("heat into it {}", units.total(*heat, "W")));
    parts.extend((*mass != 0.0).then(|| format!("mass that sticks {}", units.total(*mass, "kg/s"))));
    format!("body:    {name}: {}\n", parts.join(", "))
}

pub(crate) fn flow_line(Flow { side, mass, energy, .. }: &Flow, units: LoadUnits) -> String {
    let (mass, energy) = (units.total(*mass, "kg/s"), units.total(*energy, "W"));
    let rate = if units.is_si { "" } else { " per unit time" };
    format!("flow:    {side}: mass {mass} and energy {energy} leave{rate}\n")
}

pub(crate) fn conductance_line(
    Conductance { value, throughput, pressures, .. }: Conductance,
    units: LoadUnits,
) -> String {
    let [high, low] = pressures.map(rounded);
    let (value, throughput) = (units.total(value, "m³/s"), units.total(throughput, "Pa m³/s"));
    format!("passage: conductance {value}, and throughput {throughput} from {high} Pa to {low} Pa\n")
}

/// "1 along x and 2 along y", for the components above `round_off`.
fn components(vector: &[f64], round_off: f64, text: impl Fn(f64) -> String) -> String {
    let large = vector.iter().zip(["x", "y", "z"]).filter(|(value, _)| value.abs() > round_off);
    let parts: Vec<_> = large.map(|(&value, axis)| format!("{} along {axis}", text(value))).collect();
    if parts.is_empty() { "0".into() } else { parts.join(" and ") }
}
