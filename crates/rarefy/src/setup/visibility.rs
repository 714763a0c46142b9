//! Whether the mesh shows the bodies of a case.

use std::array::from_fn;

use rarefy_case::{Body, Point};
use rarefy_grid::cut::{Flaw, Shapes};
use rarefy_grid::{Side, SpaceGrid};

use super::boundaries::boundaries;
use crate::case::shapes::body_at;
use crate::notation::describe_point;
use crate::{Case, Error, Result};

pub(crate) const FINER: &str = "use more cells, or a `spacing` that makes them finer there";

/// Fails unless there is gas, and each body has a surface in it.
pub(super) fn check_visible(case: &Case, space: &SpaceGrid) -> Result<()> {
    let bodies = &case.spec().bodies;
    if space.cuts().is_some() && space.region().cells().all(|cell| space.is_solid(cell)) {
        let cells = |body: &&Body| space.centres().filter(|&centre| holds(body, centre)).count();
        let body = bodies.iter().max_by_key(cells).unwrap_or(&bodies[0]);
        let is_alone = cells(&body) == space.region().count();
        let message =
            format!("{}fills the whole domain", if is_alone { "" } else { "with the other bodies, " });
        let help = match body.shape.as_ref().and_then(|shape| shape.outline()) {
            Some(_) => {
                "make [space] larger than the body, or set gas = \"inside\" or \"outside\" the other way"
            }
            None => "give a comparison that holds only inside it, such as \"x^2 + y^2 < 0.25\"",
        };
        return Err(case.error(&body.shape_key(), message, help));
    }
    let is_hidden = |&number: &usize| space.pieces().iter().all(|piece| piece.body != number);
    (0..bodies.len()).find(is_hidden).map_or(Ok(()), |number| Err(hidden_body(case, space, number)))
}

/// The features of the bodies that the mesh does not resolve.
pub(crate) fn flaws(case: &Case, space: &SpaceGrid) -> Vec<Flaw> {
    let bodies = &case.spec().bodies;
    if bodies.is_empty() {
        return Vec::new();
    }
    let outlines = bodies.iter().filter_map(|body| body.shape.as_ref()?.outline());
    let edges: Vec<[Point; 2]> = outlines.flat_map(|outline| outline.edges()).collect();
    let sides = boundaries(case).unwrap_or_default();
    let reflects = |Side { axis, end }| sides.get(axis).is_some_and(|ends| ends[end].properties().reflects());
    let reflects = from_fn(|side| reflects(Side::from_index(side)));
    Shapes { space, body_at: &|point| body_at(case.spec(), point), edges: &edges, reflects }
        .flaws(bodies.len())
}

/// Why a body has no surface in the gas.
fn hidden_body(case: &Case, space: &SpaceGrid, number: usize) -> Error {
    let body = &case.spec().bodies[number];
    let key = body.shape_key();
    if let Some(Flaw { place: [x, y], .. }) = flaws(case, space).into_iter().find(|flaw| flaw.body == number)
    {
        let message = format!(
            "is too small or too thin for the mesh to see, at {}",
            describe_point(space, [x, y, 0.0])
        );
        return case.error(&key, message, format!("{FINER}; or check that it has the units of [space]"));
    }
    if let Some(inside) = space.centres().find(|&centre| holds(body, centre)) {
        let message =
            format!("lies within other bodies, as at {}, and touches no gas", describe_point(space, inside));
        return case.error(
            &key,
            message,
            "move it or remove it; where bodies overlap, the first by name counts",
        );
    }
    let ends = |end: usize| from_fn(|d| space.axes().get(d).map_or(0.0, |axis| [axis.from, axis.to][end]));
    let [from, to] = [0, 1].map(|end| describe_point(space, ends(end)));
    let message = format!("lies outside the domain from {from} to {to}, or is too small for the mesh to see");
    case.error(&key, message, format!("check its place and its units; if it is small, {FINER}"))
}

fn holds(body: &Body, [x, y, _]: [f64; 3]) -> bool {
    body.shape.as_ref().is_some_and(|shape| shape.contains([x, y]))
}
