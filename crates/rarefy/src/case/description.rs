//! The description of a flow.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rarefy_case::{Initial, Output, Source, SpaceAxis, Units};
use rarefy_grid::{Gas, SpaceGrid};
use rarefy_io::{ReadError, read_text};
use rarefy_kinetic::{collision_point, range};

use super::builtin;
use crate::case::own_model::OwnModel;
use crate::case::shapes::{CutMesh, unchanged_bodies, with_files_read};
use crate::{CollisionModel, Error, Result};

const MOST_MEBIBYTES: u64 = 16;
const NO_OVERRIDES: [(&str, &str); 0] = [];

/// A validated case: the grids, the gas, its start and its boundaries, and how far to run.
///
/// Overrides are pairs of a dotted key and a value, as for `--set`: TOML, or else a bare word or expression.
#[derive(Clone, Debug)]
pub struct Case {
    spec: rarefy_case::Case,
    sampled: Option<Arc<Sampled>>,
    own_model: Option<OwnModel>,
    cut_mesh: CutMesh,
}

/// The initial gas of each cell, as a program has given it.
#[derive(Debug)]
pub(crate) struct Sampled {
    /// The name of its table holds a checksum, so that a case file cannot pick up other data.
    pub(crate) name: String,
    pub(crate) mesh: SpaceGrid,
    pub(crate) gas: Vec<Gas>,
    pub(crate) units: Units,
}

impl Case {
    /// Reads a TOML file, or the built-in case of that name if there is no such file.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name_or_path, NO_OVERRIDES)
    }

    /// Like [`Self::load`], with overrides that apply before the case is validated.
    pub fn load_with(
        name_or_path: impl AsRef<Path>,
        overrides: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<Self> {
        Self::parse(read_source(name_or_path.as_ref())?, &owned(overrides))
    }

    /// Reads the text of a case file. Paths in it start from the working directory.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_toml_with(text, NO_OVERRIDES)
    }

    /// Like [`Self::from_toml`], with overrides that apply before the case is validated.
    pub fn from_toml_with(
        text: &str,
        overrides: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<Self> {
        Self::parse(
            Source { name: "case".into(), text: text.into(), folder: PathBuf::new() },
            &owned(overrides),
        )
    }

    /// This case with one value changed.
    pub fn set(&self, key: &str, value: impl Display) -> Result<Self> {
        self.set_all([(key, value)])
    }

    /// This case with several values changed at once, so that only the result has to be valid.
    pub fn set_all(
        &self,
        overrides: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<Self> {
        let mut case = self.clone();
        let overrides = owned(overrides);
        let spec = self.spec.with_overrides(&overrides)?;
        let unchanged = unchanged_bodies(&self.spec, &spec, &overrides);
        case.spec = with_files_read(spec, &unchanged)?;
        case.designed()
    }

    /// This case with `model` in place of BGK. The case still sets ε and ν.
    ///
    /// Its `collision.model` must be `bgk`. It cannot use an IMEX method.
    #[must_use]
    pub fn with_collision(&self, model: impl CollisionModel) -> Self {
        let mut case = self.clone();
        case.spec.collision.own_model = Some(model.name().into());
        case.own_model = Some(OwnModel(Arc::new(model)));
        case
    }

    /// The case as a file, with every default filled in.
    ///
    /// The shape in a body's `file` is written as `points`. A model of your own is written as `model = "custom"`, which is refused when read.
    pub fn to_toml(&self) -> String {
        self.spec.to_toml()
    }

    /// A JSON schema of the case file, for editors.
    pub fn schema() -> String {
        rarefy_case::schema()
    }

    /// The path or built-in name that it was loaded from.
    pub fn name(&self) -> &str {
        self.spec.name()
    }

    /// The number of cells along each space axis. An axis without `cells` has those of its first design.
    pub fn shape(&self) -> Vec<usize> {
        self.uncut_grid().shape()
    }

    /// Whether x runs along an axis of symmetry, and y is the radius.
    pub fn is_axisymmetric(&self) -> bool {
        self.spec.space.geometry.is_axisymmetric()
    }

    /// `time.end`, at which a run ends. The steady method ignores it, and it is infinite if that is given none.
    pub fn end_time(&self) -> f64 {
        self.spec.time.end
    }

    /// The output times, up to the end.
    pub fn frame_times(&self) -> Vec<f64> {
        self.spec.output.frame_times(self.end_time())
    }

    /// `time.steady`: the [residual](crate::Simulation::residual) below which a run stops early.
    pub fn steady_tolerance(&self) -> Option<f64> {
        self.spec().time.steady
    }

    /// Whether it uses the steady method, which takes cycles towards the steady state and no steps in time.
    pub fn uses_steady_method(&self) -> bool {
        self.spec.time.is_steady_method()
    }

    /// `accuracy.tolerance`: the relative error that a run refines its grids to. An axis without `cells` implies one.
    pub fn accuracy_tolerance(&self) -> Option<f64> {
        self.spec.accuracy.tolerance_on(&self.spec.space)
    }

    /// Whether a run measures its errors, by solving on other grids too.
    pub fn estimates_errors(&self) -> bool {
        self.spec
            .accuracy
            .estimate
            .unwrap_or(self.uses_steady_method() || self.accuracy_tolerance().is_some())
    }

    /// The scaled Knudsen number ε; infinite if a case without collisions gives none, and the least if it varies in space.
    ///
    /// In SI units it is the factor in the viscosity ε(RT)^ω, and [`Rarefaction`](crate::Rarefaction) has Kn.
    pub fn epsilon(&self) -> f64 {
        self.epsilon_range()[0]
    }

    /// The least and the greatest ε of the cells.
    pub(crate) fn epsilon_range(&self) -> [f64; 2] {
        let epsilon = &self.spec.collision.epsilon;
        let over_cells = || {
            let space = self.space_grid();
            let points = space.region().cells().filter_map(|cell| collision_point(&space, cell));
            range(points.map(|point| epsilon.eval(&point)))
        };
        epsilon.as_constant().map_or_else(over_cells, |epsilon| [epsilon; 2])
    }

    /// γ = (D + 2)/D of its Euler limit, for D velocity dimensions and internal degrees of freedom.
    pub fn gamma(&self) -> f64 {
        1.0 + 2.0 / (self.spec.velocity_dimensions() + self.spec.velocity.unresolved()) as f64
    }

    pub(crate) fn own_model(&self) -> Option<&OwnModel> {
        self.own_model.as_ref()
    }

    pub(crate) fn spec(&self) -> &rarefy_case::Case {
        &self.spec
    }

    pub(crate) fn spec_mut(&mut self) -> &mut rarefy_case::Case {
        &mut self.spec
    }

    /// Bad input that points at where `key` was set.
    pub(crate) fn error(&self, key: &str, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.spec.error(key, message, help).into()
    }

    pub(crate) fn space_grid(&self) -> SpaceGrid {
        self.cut_mesh.of(&self.spec, self.uncut_grid())
    }

    /// Its mesh without the bodies.
    pub(crate) fn uncut_grid(&self) -> SpaceGrid {
        self.mesh_of(self.spec.space.axes.iter().map(SpaceAxis::mesh).collect())
    }

    /// Another mesh of its domain, with its bodies.
    pub(crate) fn cut_mesh_of(&self, axes: Vec<rarefy_grid::SpaceAxis>) -> SpaceGrid {
        CutMesh::default().of(&self.spec, self.mesh_of(axes))
    }

    fn mesh_of(&self, axes: Vec<rarefy_grid::SpaceAxis>) -> SpaceGrid {
        match &axes[..] {
            [x, y] if self.is_axisymmetric() => SpaceGrid::axisymmetric(x.clone(), y.clone()),
            _ => SpaceGrid::new(axes),
        }
    }

    /// The table that the case starts from, which no output may replace.
    pub(crate) fn initial_file(&self) -> Option<&Path> {
        match &self.spec.initial {
            Initial::File(path) if self.sampled().is_none() => Some(path),
            _ => None,
        }
    }

    /// The states of [`Self::with_initial`], unless an override has replaced them.
    pub(crate) fn sampled(&self) -> Option<&Sampled> {
        self.sampled.as_deref().filter(|_| self.spec.is_table_beside)
    }

    pub(crate) fn with_sampled(&self, sampled: Sampled) -> Self {
        let mut case = self.clone();
        let path = std::path::absolute(&sampled.name).unwrap_or_else(|_| sampled.name.clone().into());
        case.spec.initial = Initial::File(path);
        // A fitted axis that only the old initial gas moved along is integrated out, so that γ stays.
        case.spec.velocity.reduced += self.velocity_dimensions() - case.velocity_dimensions();
        case.spec.is_table_beside = true;
        case.sampled = Some(Arc::new(sampled));
        case
    }

    /// The number of nodes along each velocity axis, once those are filled in.
    pub(crate) fn velocity_nodes(&self) -> Vec<usize> {
        self.spec.velocity.axes.iter().map(|axis| axis.nodes()).collect()
    }

    /// Cells times velocity nodes, twice that with reduced dimensions.
    pub(crate) fn unknowns(&self) -> f64 {
        let components = if self.spec.velocity.unresolved() > 0 { 2.0 } else { 1.0 };
        self.shape().into_iter().chain(self.velocity_nodes()).map(|count| count as f64).product::<f64>()
            * components
    }

    /// This case, unless it would be refused if it gave its present values as keys.
    pub(crate) fn reread(&self) -> Result<&Self> {
        self.spec.with_overrides(&[])?;
        Ok(self)
    }

    /// The number of resolved velocity axes.
    pub(crate) fn velocity_dimensions(&self) -> usize {
        self.spec.velocity_dimensions()
    }

    /// The number of axes that the initial gas may move along. A fitted grid takes them from the reduced ones.
    pub(crate) fn most_velocity_dimensions(&self) -> usize {
        self.velocity_dimensions() + if self.has_fitted_velocity() { self.spec.velocity.reduced } else { 0 }
    }

    /// This case, whose fitted grid gets at least so many axes. γ stays.
    pub(crate) fn moving_along(&self, axes: usize) -> Self {
        let mut case = self.clone();
        if axes > self.velocity_dimensions() {
            case.spec.velocity.reduced -= axes - self.velocity_dimensions();
            case.spec.velocity.moving = axes;
        }
        case
    }

    /// This case, with as many velocity axes left to be fitted.
    pub(crate) fn with_open_velocity(&self) -> Self {
        let mut case = self.clone();
        case.spec.velocity.moving = self.velocity_dimensions();
        case.spec.velocity.axes.clear();
        case
    }

    /// Whether it leaves its velocity grid open.
    pub(crate) fn has_fitted_velocity(&self) -> bool {
        self.spec.velocity.axes.is_empty()
    }

    /// The key that has most to say about the number of steps.
    pub(crate) fn step_key(&self) -> String {
        let time = &self.spec.time;
        let unplanned = if time.method.is_some() { "method" } else { "end" };
        format!("time.{}", time.step.map_or(unplanned, |step| step.name()))
    }

    /// What a run writes.
    pub(crate) fn output(&self) -> &Output {
        &self.spec.output
    }

    fn parse(source: Source, overrides: &[(String, String)]) -> Result<Self> {
        Self::of_saved(with_files_read(rarefy_case::Case::parse(source, overrides)?, &[])?).designed()
    }

    /// The case of a `spec` that needs no file for its bodies.
    pub(crate) fn of_saved(spec: rarefy_case::Case) -> Self {
        Self { spec, sampled: None, own_model: None, cut_mesh: CutMesh::default() }
    }
}

fn owned(overrides: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Vec<(String, String)> {
    overrides.into_iter().map(|(key, value)| (key.as_ref().to_owned(), value.to_string())).collect()
}

fn read_source(path: &Path) -> Result<Source> {
    let name = path.display().to_string();
    if let Some(text) = builtin::find(&name).filter(|_| !path.is_file()) {
        return Ok(Source { name, text: text.into(), folder: PathBuf::new() });
    }
    if matches!(path.try_exists(), Ok(false)) {
        return Err(Error::bad_input(
            format!("`{name}` is neither a file nor a built-in case"),
            format!("give the path of a TOML file, or one of {}", builtin::names().join(", ")),
        ));
    }
    match read_text(path, MOST_MEBIBYTES).and_then(check_encoding) {
        Ok(text) => Ok(Source { name, text, folder: path.parent().map(Path::to_owned).unwrap_or_default() }),
        Err(error) => Err(Error::bad_input(format!("cannot read {name}: {error}"), error.fix)),
    }
}

/// Characters of a legacy code page are harmless in comments only.
fn check_encoding(text: String) -> Result<String, ReadError> {
    let is_garbled =
        |line: &str| line.chars().take_while(|&c| c != '#').any(|c| c == char::REPLACEMENT_CHARACTER);
    match text.lines().position(is_garbled) {
        Some(index) => Err(ReadError::at(index + 1, "a character is not in UTF-8", "save the file as UTF-8")),
        None => Ok(text),
    }
}
