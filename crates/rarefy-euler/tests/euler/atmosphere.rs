//! A gas that walls hold against a force.

use rarefy_euler::Boundary::Reflecting;
use rarefy_euler::ndarray::{self, Dimension};
use rarefy_euler::{Axis, FiniteVolume, Primitive};

const GAMMA: f64 = 5.0 / 3.0;

fn unit_box(shape: &[usize]) -> Vec<Axis> {
    shape.iter().map(|&cells| Axis::new(0.0, 1.0, cells, [Reflecting, Reflecting])).collect()
}

fn at_rest(rho: f64, p: f64) -> Primitive {
    Primitive::new(rho, [0.0; 3], p)
}

/// The largest speed or change of temperature at `end`, of a gas that should stay as it is.
fn departure(shape: &[usize], force: [f64; 3], end: f64, steady: impl Fn([f64; 3]) -> Primitive) -> f64 {
    let mut flow = FiniteVolume::new(GAMMA, unit_box(shape), force, steady).unwrap();
    let start = flow.averages();
    flow.advance_to(end).unwrap();
    let change = |(new, old): (&Primitive, Primitive)| {
        let heating = new.temperature() - old.temperature();
        new.u().map(f64::abs).into_iter().fold(heating.abs(), f64::max)
    };
    flow.averages().iter().zip(start).map(change).fold(0.0, f64::max)
}

/// With T = 1 the exact steady state is ρ = p = exp(a·x).
fn isothermal_departure(shape: &[usize], force: [f64; 3], end: f64) -> f64 {
    departure(shape, force, end, |[x, y, z]| {
        let rho = (force[0] * x + force[1] * y + force[2] * z).exp();
        at_rest(rho, rho)
    })
}

/// The mean mass, and the mean energy with the potential −a·x.
fn totals(flow: &FiniteVolume, force: [f64; 3]) -> [f64; 2] {
    let cells = flow.conserved();
    let dimensions = cells.ndim() - 1;
    let density = cells.index_axis(ndarray::Axis(dimensions), 0);
    let mut energy = cells.index_axis(ndarray::Axis(dimensions), 4).to_owned();
    for (cell, rho) in density.indexed_iter() {
        for (d, &i) in cell.slice().iter().enumerate() {
            let count = density.shape()[d];
            // The midpoint rule for ∫ρx dx has this correction at its ends.
            let end_correction = (f64::from(i + 1 == count) - f64::from(i == 0)) / 12.0;
            let height = (i as f64 + 0.5 + end_correction) / count as f64;
            energy[&cell] -= rho * force[d] * height;
        }
    }
    [density.mean().unwrap(), energy.mean().unwrap()]
}

#[test]
fn an_isothermal_atmosphere_stays_at_rest_to_fifth_order() {
    let [coarse, fine] = [16, 32].map(|cells| isothermal_departure(&[cells], [-3.0, 0.0, 0.0], 20.0));
    assert!(fine < 1e-6, "{fine}");
    assert!((coarse / fine).log2() > 4.5, "{coarse} {fine}");
}

#[test]
fn an_oblique_force_leaves_the_edges_and_corners_at_rest() {
    let square = isothermal_departure(&[12, 10], [2.0, -1.0, 0.0], 2.0);
    let cube = isothermal_departure(&[6, 2, 8], [-1.0, 0.25, 1.5], 1.0);
    assert!(square < 2e-5 && cube < 2e-5, "{square} {cube}");
}

#[test]
fn an_atmosphere_that_cools_with_height_stays_at_rest_to_second_order() {
    let steady = |[x, _, _]: [f64; 3]| {
        let temperature = 1.0 - 0.5 * x;
        at_rest(temperature.powi(2), temperature.powi(3))
    };
    let [coarse, fine] = [16, 32].map(|cells| departure(&[cells], [-1.5, 0.0, 0.0], 20.0, steady));
    assert!(fine < 1e-4, "{fine}");
    assert!((coarse / fine).log2() > 1.8, "{coarse} {fine}");
}

#[test]
fn a_blast_keeps_its_mass_and_its_energy_with_the_potential() {
    let blast = |[x, y, z]: [f64; 3]| if x + y + z < 0.5 { at_rest(1.0, 10.0) } else { at_rest(0.2, 0.1) };
    let boxes = [
        (&[1][..], [3.0, 0.0, 0.0]),
        (&[40], [3.0, 0.0, 0.0]),
        (&[10, 8], [-2.0, 1.0, 0.0]),
        (&[5, 4, 6], [1.0, -2.0, 0.5]),
    ];
    for (shape, force) in boxes {
        let mut flow = FiniteVolume::new(GAMMA, unit_box(shape), force, blast).unwrap();
        let start = totals(&flow, force);
        flow.advance_to(0.5).unwrap();
        for (before, after) in start.into_iter().zip(totals(&flow, force)) {
            assert!((after - before).abs() < 1e-13, "{shape:?}: {before} {after}");
        }
    }
}

#[test]
fn a_gas_too_cold_for_the_mesh_falls_without_loss_of_mass_or_positivity() {
    let force = [-1.0, 0.0, 0.0];
    let mut flow = FiniteVolume::new(GAMMA, unit_box(&[32]), force, |_| at_rest(1.0, 1e-9)).unwrap();
    flow.advance_to(2.0).unwrap();
    let [mass, energy] = totals(&flow, force);
    assert!((mass - 1.0).abs() < 1e-13);
    assert!((energy - 0.5).abs() < 0.01, "{energy}");
    assert!(flow.centres().iter().all(|state| state.rho() > 0.0 && state.p() > 0.0));
}
