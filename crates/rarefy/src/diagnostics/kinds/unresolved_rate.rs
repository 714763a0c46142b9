//! A layer of ε or ν that lies between the centres of the cells, or spans only a few.
//!
//! Coarser meshes may treat it alike, so no error bar need show it.

use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, collision_point, range};

use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{AXES, describe_point};
use crate::setup::Problem;

pub(crate) const KIND: Kind = Kind::new("unresolved-rate", &[Check::Setup(check)]);

/// The mean of a monotone rate over a cell lies between the values of its neighbours. This far beyond them, it is a layer.
const BEYOND: f64 = 2.0;
/// A layer that fewer of the molecules collide in does not matter.
const LEAST_DEPTH: f64 = 0.01;
/// A cell that is wider than its free path is a layer too if its rate falls by this factor within two cells either way.
const SPIKE: f64 = 10.0;
/// The samples along an axis, as for the design of a mesh, and in all cells together.
const SAMPLES: [usize; 2] = [8192, 1 << 22];

fn check(problem: &Problem) -> Option<Finding> {
    let equation = &problem.equation;
    let space = equation.collision.varies_in_space().then_some(&equation.space)?;
    (0..space.axes().len()).find_map(|axis| {
        let mesh = &space.axes()[axis];
        let samples = (SAMPLES[0] / mesh.cells).min(SAMPLES[1] / space.region().count()).max(2);
        let mut cells = space.region().cells().zip(problem.initial().iter());
        let (cell, _) = cells.find(|(cell, gas)| has_layer(equation, axis, *cell, gas, samples))?;
        let key = format!("space.{}", AXES[axis]);
        let fix = Fix::set(&key, format!("{{ from = {:?}, to = {:?} }}", mesh.from, mesh.to));
        let message = format!(
            "ν/ε has a layer near {} that is too thin for the cells of {key}; use finer ones there, or leave out \
             `cells` to have the axis designed{}",
            describe_point(space, space.centre(cell)),
            fix.as_example()
        );
        Some(Finding::new(message, fix))
    })
}

/// Whether the rate of a gas has one across an axis, in a cell that no body cuts.
fn has_layer(
    equation: &Semidiscretization,
    axis: usize,
    cell: [usize; 3],
    gas: &Gas,
    samples: usize,
) -> bool {
    let Semidiscretization { space, collision, .. } = equation;
    let Some(centre) = collision_point(space, cell).filter(|&point| point == space.centre(cell)) else {
        return false;
    };
    let (mesh, index) = (&space.axes()[axis], cell[axis]);
    let rate_at = |place: f64| {
        let mut point = centre;
        point[axis] = place;
        collision.rate_at(gas, &collision.site(Some(point)))
    };
    let rates_at = |offsets: &[isize]| {
        let others = offsets.iter().map(|offset| index as isize + offset);
        let cells = mesh.cells as isize;
        let others = others.filter(|other| equation.is_periodic(axis) || (0..cells).contains(other));
        range(
            others
                .map(|other| rate_at(mesh.centre(other.rem_euclid(cells) as usize)))
                .filter(|&rate| rate > 0.0),
        )
    };
    let place = |sample: usize| mesh.face(index) + mesh.width(index) * (sample as f64 + 0.5) / samples as f64;
    let (own, mean) =
        (rate_at(centre[axis]), (0..samples).map(place).map(rate_at).sum::<f64>() / samples as f64);
    let crossing = mesh.width(index) / gas.temperature.sqrt();

    let [least, most] = rates_at(&[-1, 0, 1]);
    let is_missed =
        (mean - own).abs() * crossing > LEAST_DEPTH && (mean > BEYOND * most || BEYOND * mean < least);
    let [_, around] = rates_at(&[-2, 2]);
    is_missed || (own * crossing > 1.0 && around > 0.0 && own > SPIKE * around)
}

pub(super) fn example() -> Example {
    Example::plan("couette").set(&["collision.epsilon=if(abs(x - 0.425) < 0.004, 0.001, 1)"])
}
