//! A whole case.

use std::path::PathBuf;
use std::sync::Arc;

use crate::initial::Dimensions;
use crate::names::AXES;
use crate::read::Table;
use crate::tree::Node;
use crate::{Boundary, CaseError, Collision, Initial, Output, Space, Time, Velocity, overrides, write};

/// The text of a case, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// What errors call it: a path or a built-in name.
    pub name: String,
    /// The TOML.
    pub text: String,
    /// The folder that relative paths start from; empty for the working directory.
    pub folder: PathBuf,
}

/// A validated case.
#[derive(Clone, Debug)]
pub struct Case {
    /// The mesh and the transport scheme.
    pub space: Space,
    /// The velocity grid.
    pub velocity: Velocity,
    /// The collision term.
    pub collision: Collision,
    /// The state at time 0.
    pub initial: Initial,
    /// The lower and upper condition of each space axis.
    pub boundary: Vec<[Boundary; 2]>,
    /// The acceleration.
    pub force: [f64; 3],
    /// The time integration.
    pub time: Time,
    /// What to write.
    pub output: Output,
    origin: Arc<Origin>,
}

/// What the typed values were read from.
#[derive(Clone, Debug)]
struct Origin {
    tree: Node,
    folder: PathBuf,
    /// How many lists of overrides the tree has had.
    rounds: usize,
}

impl Case {
    /// Reads a case, after applying `(dotted key, value)` overrides whose values are TOML or bare text.
    pub fn parse(source: Source, overrides: &[(String, String)]) -> Result<Self, CaseError> {
        let mut tree = Node::parse_document(&source.name, &source.text)?;
        overrides::apply(&mut tree, overrides, 1)?;
        Self::read(Arc::new(Origin { tree, folder: source.folder, rounds: 1 }))
    }

    /// This case, including any edits to its fields, with more overrides.
    pub fn with_overrides(&self, overrides: &[(String, String)]) -> Result<Self, CaseError> {
        let mut origin = Origin::clone(&self.origin);
        let as_read = Self::read(self.origin.clone())?;
        overrides::carry_edits(&mut origin.tree, &write::settings(&as_read), &write::settings(self))?;
        origin.rounds += 1;
        overrides::apply(&mut origin.tree, overrides, origin.rounds)?;
        Self::read(Arc::new(origin))
    }

    /// The current fields as a case file, with defaults filled in. It reads back bit for bit.
    pub fn to_toml(&self) -> String {
        write::document(self)
    }

    /// An error that points at where the dotted `key` was set, or at its table if it was not.
    pub fn error(&self, key: &str, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        CaseError::new(key, self.origin.tree.locate(key), message, help)
    }

    /// The name of its [`Source`].
    pub fn name(&self) -> &str {
        &self.origin.tree.place.text.name
    }

    /// The number of resolved velocity axes; if they are to be fitted, the number of space axes.
    pub fn velocity_dimensions(&self) -> usize {
        self.velocity.resolved(self.space.axes.len())
    }

    /// Δt, if the case gives `step` or `cfl`.
    pub fn step_size(&self) -> Option<f64> {
        self.time.step.map(|step| step.size(self.space.smallest_spacing()))
    }

    fn read(origin: Arc<Origin>) -> Result<Self, CaseError> {
        let root = Table::root(&origin.tree)?;
        // Unknown keys come first: a misplaced key explains why another is missing.
        for (name, _) in crate::names::TABLES {
            root.section(name)?;
        }
        let space = Space::read(&root.section("space")?)?;
        let velocity = Velocity::read(&root.section("velocity")?, space.axes.len())?;
        let dimensions =
            Dimensions { space: space.axes.len(), velocity: velocity.resolved(space.axes.len()) };
        let collision = Collision::read(&root.section("collision")?, &velocity, dimensions.space)?;
        let initial = Initial::read(&root.section("initial")?, dimensions, &velocity, &origin.folder)?;
        let boundary = Boundary::read_all(&root.section("boundary")?, dimensions)?;
        let force = read_force(&root.section("force")?, dimensions)?;
        let time = Time::read(&root.section("time")?, space.smallest_spacing())?;
        let output = Output::read(&root.section("output")?, &space, time.end)?;
        Ok(Self { space, velocity, collision, initial, boundary, force, time, output, origin })
    }
}

/// Cases are equal when their values are, wherever those were written.
impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        let Self { space, velocity, collision, initial, boundary, force, time, output, origin: _ } = other;
        (&self.space, &self.velocity, &self.collision, &self.initial) == (space, velocity, collision, initial)
            && (&self.boundary, &self.force, &self.time, &self.output) == (boundary, force, time, output)
    }
}

fn read_force(table: &Table<'_>, dimensions: Dimensions) -> Result<[f64; 3], CaseError> {
    let mut force = [0.0; 3];
    for (axis, name) in AXES.iter().enumerate() {
        if let Some(field) = table.get(name) {
            force[axis] = field.number()?;
            dimensions.check_component(&field, axis, Some(force[axis]))?;
        }
    }
    Ok(force)
}
