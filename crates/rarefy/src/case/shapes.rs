//! The shapes of a case's bodies: reading their files, and cutting the mesh by them.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rarefy_case::{Body, Boundary, Case as Spec, GasSide, Outline, Point, Shape};
use rarefy_grid::SpaceGrid;
use rarefy_io::{ReadError, is_sparta_surface, read_loops, read_sparta_loops, read_text};

use crate::Result;

const MOST_MEBIBYTES: u64 = 64;

/// Gives each body that names a file the shape in it. A body that is `unchanged` since an earlier case keeps its shape.
pub(crate) fn with_files_read(mut spec: Spec, unchanged: &[&Body]) -> Result<Spec> {
    for index in 0..spec.bodies.len() {
        let body = &spec.bodies[index];
        let Some(path) = &body.file else { continue };
        if let Some(earlier) = unchanged.iter().find(|earlier| earlier.name == body.name) {
            spec.bodies[index].shape.clone_from(&earlier.shape);
            continue;
        }
        let domain = [0, 1].map(|d| [spec.space.axes[d].from, spec.space.axes[d].to]);
        let (outline, gas) = read_outline(path, domain, body.scale).map_err(|error| {
            spec.error(&body.shape_key(), format!("cannot use {}: {error}", path.display()), error.fix)
        })?;
        let gas = body.gas.unwrap_or(gas);
        spec.bodies[index].shape = Some(Shape::Outline(outline, gas));
    }
    Ok(spec)
}

/// The bodies of `old` whose files need not be read again for the case `new`, which these overrides have made of it.
pub(crate) fn unchanged_bodies<'a>(
    old: &'a Spec,
    new: &Spec,
    overrides: &[(String, String)],
) -> Vec<&'a Body> {
    // An outline may be closed along the sides.
    let ends = |spec: &Spec| spec.space.axes.iter().map(|axis| [axis.from, axis.to]).collect::<Vec<_>>();
    let is_unchanged = |body: &&Body| {
        let is_given_again =
            overrides.iter().any(|(key, _)| format!("{}.", body.shape_key()).starts_with(&format!("{key}.")));
        let is_same = |other: &Body| {
            (&other.name, &other.file, other.scale, other.gas)
                == (&body.name, &body.file, body.scale, body.gas)
        };
        !is_given_again && new.bodies.iter().any(is_same) && ends(old) == ends(new)
    };
    old.bodies.iter().filter(is_unchanged).collect()
}

fn read_outline(path: &Path, domain: [[f64; 2]; 2], scale: f64) -> Result<(Outline, GasSide), ReadError> {
    let text = read_text(path, MOST_MEBIBYTES).map_err(|mut error| {
        if !path.exists() {
            error.fix = "a relative path starts from the folder of the case file".into();
        }
        error
    })?;
    let checked = |loops| {
        Outline::new(loops)
            .and_then(|outline| outline.scaled(scale))
            .map_err(|error| ReadError::new(error.cause, error.fix))
    };
    if !is_sparta_surface(&text) {
        return Ok((checked(read_loops(&text)?)?, GasSide::Outside));
    }
    let outline = checked(read_sparta_loops(&text, domain.map(|ends| ends.map(|end| end / scale)))?)?;
    let sides: Vec<bool> = outline.has_inside_on_left().collect();
    if let Some(odd) = sides.iter().position(|&side| side != sides[0]) {
        let [first, other] = [0, odd].map(|number| outline.loops()[number][0]);
        let cause = format!("the loops through {first:?} and {other:?} disagree on where the gas is");
        return Err(ReadError::new(cause, "reverse one of them: the gas is to the left of each line"));
    }
    Ok((outline, if sides[0] { GasSide::Inside } else { GasSide::Outside }))
}

/// The number of the first body that a point lies in.
pub(crate) fn body_at(spec: &Spec, point: Point) -> Option<usize> {
    spec.bodies.iter().position(|body| body.shape.as_ref().is_some_and(|shape| shape.contains(point)))
}

/// The last mesh that was cut. That takes time, and a case is often asked for its mesh.
#[derive(Debug, Default)]
pub(crate) struct CutMesh(Mutex<Option<Arc<(Cutting, SpaceGrid)>>>);

/// All that a cut mesh follows from.
#[derive(Debug, PartialEq)]
struct Cutting {
    mesh: SpaceGrid,
    is_periodic: [bool; 2],
    shapes: Vec<Option<Shape>>,
}

impl CutMesh {
    /// The `mesh` of a case, cut by its bodies.
    pub(crate) fn of(&self, spec: &Spec, mesh: SpaceGrid) -> SpaceGrid {
        if spec.bodies.is_empty() {
            return mesh;
        }
        let is_periodic = [0, 1].map(|axis| spec.boundary[axis][0] == Boundary::Periodic);
        let wanted = Cutting {
            mesh,
            is_periodic,
            shapes: spec.bodies.iter().map(|body| body.shape.clone()).collect(),
        };
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|kept| kept.0 != wanted);
        let cut = || {
            let space = wanted.mesh.clone().with_bodies(is_periodic, &|point| body_at(spec, point));
            Arc::new((wanted, space))
        };
        kept.get_or_insert_with(cut).1.clone()
    }
}

impl Clone for CutMesh {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}
