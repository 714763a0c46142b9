//! The first mesh along each axis that a case gives no cells.

use std::array::from_fn;

use rarefy_case::{Boundary, Expression, Initial, Shape, SpaceAxis};
use rarefy_fit::{End, Landmarks};
use rarefy_grid::{Side, SpaceGrid};

use super::collision::collides;
use super::visibility::flaws;
use crate::case::shapes::body_at;
use crate::notation::AXES;
use crate::{Case, Result};

/// A `solid` expression is traced on this many cells along each axis, or on the next number if that misses it.
const SURVEYS: [usize; 2] = [96, 768];
/// It is traced again on a mesh with this many times the cells of the case, but no more than the most.
const CLOSER_LOOK: f64 = 4.0;
const MOST_SURVEYED: f64 = 256.0;
/// How often the cells are halved where the coarsest mesh has a flaw.
const MOST_REPAIRS: usize = 8;
/// The narrowest cell sets the step of a march, and waves move on. So it gets equal cells, up to this many times more.
const LEVELLING: f64 = 3.0;
/// Faces that lie this near to those of equal cells, in widths, are those.
const EVEN: f64 = 1e-6;
/// Values that change are looked at after this share of the run, which falls into step with no period.
const GLANCE: f64 = 0.382;

impl Case {
    /// The case with a mesh along its open axes. They stay open, so that a change to the case designs them anew.
    pub(crate) fn designed(self) -> Result<Self> {
        if !self.spec().space.has_open_axis() {
            return Ok(self);
        }
        let mut landmarks = self.landmarks_on(self.equal_survey());
        if self.has_traced_body() {
            landmarks = self.following(&landmarks)?.landmarks();
        }
        for _ in 0..MOST_REPAIRS {
            let trial = self.following(&landmarks)?;
            let coarsest = trial.scaled_mesh(0.5, &landmarks, [true; 3]).unwrap_or(trial);
            let space = coarsest.space_grid();
            let found = flaws(&coarsest, &space);
            if found.is_empty() {
                break;
            }
            for (axis, mesh) in space.axes().iter().enumerate() {
                let places = found.iter().map(|flaw| flaw.place[axis]);
                places.for_each(|place| {
                    landmarks.add_spot(axis, place, 0.25 * mesh.width(mesh.cell_at(place)))
                });
            }
        }
        self.following(&landmarks)
    }

    /// The case with its designed axes as if it had given them, and with the tolerance that they imply.
    pub(crate) fn closed(&self) -> Self {
        let mut case = self.clone();
        let spec = case.spec_mut();
        spec.accuracy.tolerance = self.accuracy_tolerance();
        spec.space.axes = spec.space.axes.iter().map(|axis| axis.clone().opened(false)).collect();
        case
    }

    /// Whether it leaves each axis to be designed, with no `spacing` either.
    pub(crate) fn free_axes(&self) -> [bool; 3] {
        from_fn(|d| self.spec().space.axes.get(d).is_some_and(|axis| axis.is_open() && !axis.has_spacing()))
    }

    /// The case with `factor` times the cells along the axes that are `chosen`, and a face at each landmark.
    ///
    /// It is `None` if the cells would be too many or too narrow.
    pub(crate) fn scaled_mesh(&self, factor: f64, landmarks: &Landmarks, chosen: [bool; 3]) -> Option<Self> {
        let mut case = self.clone();
        for (d, axis) in case.spec_mut().space.axes.iter_mut().enumerate().filter(|&(d, _)| chosen[d]) {
            let aligned = axis.scaled(factor, &landmarks.kept(d))?;
            // Landmarks that crowd a coarse axis would undo the change.
            let is_changed = (aligned.cells as f64 / axis.cells as f64).ln() / factor.ln() > 0.5;
            *axis = if is_changed { aligned } else { axis.scaled(factor, &[])? };
        }
        Some(case)
    }

    /// What its meshes have to respect.
    pub(crate) fn landmarks(&self) -> Landmarks {
        let closer = |axis: &SpaceAxis| {
            let factor = CLOSER_LOOK.min(MOST_SURVEYED / axis.cells as f64).max(1.0);
            axis.scaled(factor, &[]).map_or(axis.mesh(), |finer| finer.mesh())
        };
        let survey = || self.cut_mesh_of(self.spec().space.axes.iter().map(closer).collect());
        self.landmarks_on(self.has_traced_body().then(survey))
    }

    fn has_traced_body(&self) -> bool {
        self.spec().bodies.iter().any(|body| matches!(body.shape, Some(Shape::Solid(_))))
    }

    /// Equal cells on which every `solid` expression shows, if it has any.
    fn equal_survey(&self) -> Option<SpaceGrid> {
        let equal = |cells: usize| {
            let axes = self.spec().space.axes.iter();
            self.cut_mesh_of(
                axes.map(|axis| rarefy_grid::SpaceAxis::uniform(axis.from, axis.to, cells)).collect(),
            )
        };
        let first = self.has_traced_body().then(|| equal(SURVEYS[0]))?;
        let shows = |body: usize| first.pieces().iter().any(|piece| piece.body == body);
        Some(if (0..self.spec().bodies.len()).all(shows) { first } else { equal(SURVEYS[1]) })
    }

    fn landmarks_on(&self, survey: Option<SpaceGrid>) -> Landmarks {
        let spec = self.spec();
        let domain = spec.space.axes.iter().map(|axis| [axis.from, axis.to]).collect();
        let mut landmarks =
            Landmarks::new(domain, spec.boundary.iter().map(|ends| ends.each_ref().map(end)).collect());
        for (number, body) in spec.bodies.iter().enumerate() {
            match (body.shape.as_ref().and_then(Shape::outline), &survey) {
                (Some(outline), _) => outline.loops().iter().for_each(|points| landmarks.add_polygon(points)),
                (None, Some(survey)) => landmarks.add_traced(survey, number),
                (None, None) => {}
            }
        }
        let time = if self.end_time().is_finite() { GLANCE * self.end_time() } else { 0.0 };
        let middle: [f64; 3] =
            from_fn(|d| spec.space.axes.get(d).map_or(0.0, |axis| axis.from.midpoint(axis.to)));
        for side in Side::all(spec.space.axes.len()) {
            let mut origin = middle;
            origin[side.axis] = side.choose(spec.space.axes[side.axis].from, spec.space.axes[side.axis].to);
            for (_, value) in spec.boundary[side.axis][side.end].values() {
                let axes: Vec<usize> = (0..3).filter(|&d| d != side.axis && value.uses(d)).collect();
                landmarks.add_profile(origin, &axes, &|[x, y, z]| value.eval(&[x, y, z, time]));
            }
        }
        // For the steady method, `[initial]` is only a guess.
        for value in self.initial_values().into_iter().filter(|_| !self.uses_steady_method()) {
            let axes: Vec<usize> = (0..3).filter(|&d| value.uses(d)).collect();
            landmarks.add_profile(middle, &axes, &|[x, y, z]| value.eval(&[x, y, z, 0.0, 0.0, 0.0]));
        }
        for value in self.rate_values() {
            // Inside a body the value does not count, so a line that crosses one may not stand for all.
            let has_bodies = |d: usize| d < 2 && !spec.bodies.is_empty();
            let axes: Vec<usize> = (0..3).filter(|&d| value.uses(d) || has_bodies(d)).collect();
            // A rate matters by its ratios.
            let in_gas = |[x, y, z]: [f64; 3]| {
                body_at(spec, [x, y]).map_or_else(|| value.eval(&[x, y, z, 1.0, 1.0]).ln(), |_| f64::NAN)
            };
            landmarks.add_profile(middle, &axes, &in_gas);
        }
        landmarks
    }

    /// Those of ε and ν that vary in space.
    fn rate_values(&self) -> impl Iterator<Item = &Expression> {
        let collision = &self.spec().collision;
        [&collision.epsilon, &collision.frequency]
            .into_iter()
            .filter(|value| collides(self) && (0..3).any(|d| value.uses(d)))
    }

    fn initial_values(&self) -> Vec<&Expression> {
        match &self.spec().initial {
            Initial::Moments { state, u } => state.expressions().into_iter().chain(u).collect(),
            Initial::Distribution { f, temperature } => vec![f, temperature],
            Initial::File(_) => Vec::new(),
        }
    }

    /// Whether nothing can make the gas vary along an axis.
    fn is_idle(&self, axis: usize) -> bool {
        let spec = self.spec();
        let on_sides = spec.boundary.iter().flatten().flat_map(Boundary::values).map(|(_, value)| value);
        spec.boundary[axis][0] == Boundary::Periodic
            && spec.bodies.is_empty()
            && !matches!(spec.initial, Initial::File(_))
            && !on_sides.chain(self.initial_values()).chain(self.rate_values()).any(|value| value.uses(axis))
    }

    /// The case with the cells that these landmarks ask for along its open axes.
    fn following(&self, landmarks: &Landmarks) -> Result<Self> {
        let mut case = self.clone();
        for (d, axis) in case.spec_mut().space.axes.iter_mut().enumerate().filter(|(_, axis)| axis.is_open())
        {
            let grading = landmarks.grading(d);
            let faces =
                if self.steady_tolerance().is_some() { grading } else { grading.levelled(LEVELLING) }.faces();
            let cells = if self.is_idle(d) { 1 } else { faces.len() - 1 };
            let designed = if axis.has_spacing() || cells == 1 {
                axis.scaled(cells as f64 / axis.cells as f64, &[])
            } else {
                axis_through(faces)
            };
            let refusal = || {
                let message = "cannot be designed, since its features are too small for double precision";
                self.error(
                    &format!("space.{}", AXES[d]),
                    message,
                    "give it `cells`, or shift the axis towards 0",
                )
            };
            *axis = designed.ok_or_else(refusal)?.opened(true);
        }
        Ok(case)
    }
}

/// The axis with these faces. Equal cells stay equal, which is faster.
pub(crate) fn axis_through(faces: Vec<f64>) -> Option<SpaceAxis> {
    let equal = SpaceAxis::uniform(faces[0], faces[faces.len() - 1], faces.len() - 1);
    let is_equal =
        faces.iter().enumerate().all(|(i, face)| (face - equal.face(i)).abs() < EVEN * equal.spacing());
    if is_equal { Some(equal) } else { SpaceAxis::listed(faces) }
}

fn end(boundary: &Boundary) -> End {
    match boundary {
        Boundary::Wall { .. } => End::Wall,
        Boundary::Vacuum => End::Vacuum,
        Boundary::Outflow | Boundary::Inflow { .. } | Boundary::Pressure { .. } => End::Open,
        Boundary::Specular => End::Mirror,
        Boundary::Periodic => End::Periodic,
    }
}
