//! A layer of ε or ν that lies between the centres of the cells, or spans only a few.
//!
//! Coarser meshes may treat it alike, so no error bar need show it.

use std::array::from_fn;

use rarefy_grid::Gas;
use rarefy_kinetic::{Semidiscretization, collision_point, range};

use crate::case::shapes::body_at;
use crate::diagnostics::example::Example;
use crate::diagnostics::fix::Fix;
use crate::diagnostics::kind::{Check, Finding, Kind};
use crate::notation::{AXES, describe_point};
use crate::setup::{FINER, Problem};

pub(crate) const KIND: Kind =
    Kind::new("unresolved-rate", &[Check::Mesh(|problem| Vec::from_iter(check(problem)))]);

/// The mean of a monotone rate over a cell lies between the values of its neighbours. This far beyond them, it is a layer.
const BEYOND: f64 = 2.0;
/// A layer that fewer of the molecules collide in does not matter.
const LEAST_DEPTH: f64 = 0.01;
/// A cell that is wider than its free path is a layer too if its rate falls by this factor within two cells either way.
const SPIKE: f64 = 100.0;
/// The samples along an axis, as for the design of a mesh, and in all cells together.
const SAMPLES: [usize; 2] = [8192, 1 << 22];

fn check(problem: &Problem) -> Option<Finding> {
    let equation = &problem.equation;
    let space = equation.collision.varies_in_space().then_some(&equation.space)?;
    (0..space.axes().len()).find_map(|axis| {
        let mesh = &space.axes()[axis];
        let samples = (SAMPLES[0] / mesh.cells).min(SAMPLES[1] / space.region().count()).max(2);
        let mut cells = space.region().cells().zip(problem.initial().iter());
        let (cell, _) = cells.find(|(cell, gas)| has_layer(problem, axis, *cell, gas, samples))?;
        let key = format!("space.{}", AXES[axis]);
        let place = describe_point(space, space.centre(cell));
        let message =
            format!("ν/ε has a layer near {place} that is too thin for the cells of {key}; {FINER}");
        // A design follows only the layers that lie across an axis, and a run with a tolerance has had its design.
        if problem.case.accuracy_tolerance().is_some() || space.cuts().is_some() {
            return Some(Finding::without_fix(message));
        }
        let fix = Fix::set(&key, format!("{{ from = {:?}, to = {:?} }}", mesh.from, mesh.to));
        Some(Finding::new(
            format!("{message}, or leave out `cells` to have the axis designed{}", fix.as_example()),
            fix,
        ))
    })
}

/// Whether the rate of a gas has one across an axis, in the part of a cell that holds gas.
fn has_layer(problem: &Problem, axis: usize, cell: [usize; 3], gas: &Gas, samples: usize) -> bool {
    let Problem { case, equation, .. } = problem;
    let Semidiscretization { space, collision, .. } = equation;
    let Some(own_point) = collision_point(space, cell) else { return false };
    let (mesh, index, centre) = (&space.axes()[axis], cell[axis], space.centre(cell));
    let point_at = |place: f64| from_fn(|d| if d == axis { place } else { centre[d] });
    let is_gas = |&[x, y, _]: &[f64; 3]| body_at(case.spec(), [x, y]).is_none();
    let rate_at = |point: [f64; 3]| collision.rate_at(gas, &collision.site(Some(point)));
    let rates_at = |offsets: [isize; 2]| {
        let cells = mesh.cells as isize;
        let others = offsets.into_iter().map(|offset| index as isize + offset);
        let others = others.filter(move |other| equation.is_periodic(axis) || (0..cells).contains(other));
        others
            .map(move |other| point_at(mesh.centre(other.rem_euclid(cells) as usize)))
            .filter(is_gas)
            .map(rate_at)
    };
    let own = rate_at(own_point);
    let sample = |number: usize| {
        point_at(mesh.face(index) + mesh.width(index) * (number as f64 + 0.5) / samples as f64)
    };
    let in_gas = (0..samples).map(sample).filter(|point| own_point == centre || is_gas(point));
    let (sum, count) = in_gas.fold((0.0, 0.0), |(sum, count), point| (sum + rate_at(point), count + 1.0));
    let (mean, crossing) = (sum / count, mesh.width(index) * count / samples as f64 / gas.temperature.sqrt());

    let [least, most] = range(rates_at([-1, 1]).chain([own]));
    let is_missed =
        (mean - own).abs() * crossing > LEAST_DEPTH && (mean > BEYOND * most || BEYOND * mean < least);
    let [_, around] = range(rates_at([-2, 2]));
    is_missed || (own * crossing > 1.0 && around > 0.0 && own > SPIKE * around)
}

pub(super) fn example() -> Example {
    Example::plan("couette").set(&["collision.epsilon=if(abs(x - 0.425) < 0.004, 0.001, 1)"])
}
