//! A whole case.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::accuracy::{self, Accuracy};
use crate::body::{self, Body};
use crate::boundary::Boundary;
use crate::collision::{self, Collision};
use crate::error::CaseError;
use crate::expression::Expression;
use crate::initial::{self, Initial};
use crate::keys::kind::raw;
use crate::keys::{Dimensions, Entry, Key, Raw, Table, Written, document, json, keys, locate};
use crate::motion::moving_axes;
use crate::names::AXES;
use crate::output::{self, Output};
use crate::overrides::{self, FIRST_ROUND};
use crate::parameters::{self, Parameters};
use crate::space::{self, Space};
use crate::substance::{self, Substance};
use crate::time::{self, Time};
use crate::tree::Node;
use crate::units::Units;
use crate::velocity::{self, Velocity};
use crate::{force, own_model, sides, spectral};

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
    /// The real gas, if the case is in SI units.
    pub gas: Option<Substance>,
    /// The mesh and the transport scheme.
    pub space: Space,
    /// The velocity grid.
    pub velocity: Velocity,
    /// The collision term.
    pub collision: Collision,
    /// The state at time 0.
    pub initial: Initial,
    /// Whether the table of an [`Initial::File`] is saved beside the case file, which then gives only its name.
    ///
    /// An override that changes the file clears this.
    pub is_table_beside: bool,
    /// The lower and upper condition of each space axis.
    pub boundary: Vec<[Boundary; 2]>,
    /// The solids in the flow, in the order of their names.
    pub bodies: Vec<Body>,
    /// The acceleration, in the variable `[t]`.
    pub force: [Expression; 3],
    /// The time integration.
    pub time: Time,
    /// What is asked of the errors.
    pub accuracy: Accuracy,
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

keys! {
    pub(crate) const TABLES;
    fn write(case: &Case);

    const PARAMETERS: Key<Raw> =
        Key::new(parameters::TABLE_NAME, raw(json::named_numbers), "Names for numbers and expressions, which any value may use.")
        .synonyms(&["params", "constants", "variables"])
        => None::<Written>;
    const GAS: Key<Raw> = substance::TABLE
        => Some(case.gas.as_ref().map_or_else(Vec::new, substance::write));
    const SPACE: Key<Raw> = space::TABLE
        => Some(space::write(&case.space));
    const VELOCITY: Key<Raw> = velocity::TABLE
        => Some(velocity::write(&case.velocity, case.units()));
    const COLLISION: Key<Raw> = collision::TABLE
        => Some(collision::write(&case.collision, case.units()));
    const INITIAL: Key<Raw> = initial::TABLE
        => Some(initial::write(&case.initial, case.velocity_dimensions(), case.velocity.unresolved()));
    const BOUNDARY: Key<Raw> = sides::TABLE
        => Some(sides::write(&case.boundary, &case.space, case.velocity_dimensions()));
    const BODY: Key<Raw> = body::TABLE
        => Some(body::write(&case.bodies, case.velocity_dimensions()));
    const FORCE: Key<Raw> = force::TABLE
        => Some(force::write(&case.force, case.velocity_dimensions()));
    const TIME: Key<Raw> = time::TABLE
        => Some(time::write(&case.time));
    const ACCURACY: Key<Raw> = accuracy::TABLE
        => Some(accuracy::write(&case.accuracy));
    const OUTPUT: Key<Raw> = output::TABLE
        => Some(output::write(&case.output, case.space.axes.len()));
}

impl Case {
    /// Reads a case, after applying `(dotted key, value)` overrides whose values are TOML or bare text.
    pub fn parse(source: Source, overrides: &[(String, String)]) -> Result<Self, CaseError> {
        let mut tree = Node::parse_document(&source.name, &source.text)?;
        overrides::apply(&mut tree, TABLES, overrides, FIRST_ROUND)?;
        Self::read(Arc::new(Origin { tree, folder: source.folder, rounds: FIRST_ROUND }))
    }

    /// Reads what [`Self::to_toml`] wrote. Unlike [`Self::parse`], it accepts a [`Collision::own_model`].
    pub fn parse_saved(source: Source) -> Result<Self, CaseError> {
        let mut tree = Node::parse_document(&source.name, &source.text)?;
        let own_model = own_model::unmark(&mut tree);
        let mut case = Self::read(Arc::new(Origin { tree, folder: source.folder, rounds: FIRST_ROUND }))?;
        case.collision.own_model = own_model;
        Ok(case)
    }

    /// This case, including any edits to its fields, with more overrides.
    pub fn with_overrides(&self, overrides: &[(String, String)]) -> Result<Self, CaseError> {
        let mut origin = Origin::clone(&self.origin);
        let mut as_read = Self::read(self.origin.clone())?;
        if !self.velocity.axes.is_empty() {
            // Axes that were filled in may have come out of `reduced`, which is then an edit too.
            let parameters = Parameters::read(&self.origin.tree)?;
            let table = Table::root(&self.origin.tree, TABLES, &parameters)?
                .in_units(as_read.units())
                .section(&VELOCITY)?;
            let least_axes = as_read.space.fewest_velocity_axes();
            as_read.velocity = Velocity::read(&table, &as_read.space, as_read.gas.as_ref(), least_axes)?;
        }
        overrides::carry_edits(&mut origin.tree, TABLES, &write(&as_read), &write(self))?;
        origin.rounds += 1;
        overrides::apply(&mut origin.tree, TABLES, overrides, origin.rounds)?;
        let mut case = Self::read(Arc::new(origin))?;

        // No key gives these two, so the tree cannot carry them.
        case.collision.own_model.clone_from(&self.collision.own_model);
        case.is_table_beside =
            self.is_table_beside && case.initial.absolute_file() == self.initial.absolute_file();
        Ok(case)
    }

    /// The current fields as a case file, with defaults filled in and parameters written out. It reads back bit for bit.
    pub fn to_toml(&self) -> String {
        document(&self.saved_tables())
    }

    /// The value that [`Self::to_toml`] writes for a key of a top-level table, such as `space.x`, if any.
    pub fn written_value(&self, dotted_key: &str) -> Option<String> {
        let (table_name, name) = dotted_key.split_once('.')?;
        let table = self.saved_tables().into_iter().find(|table| table.name == table_name)?;
        let entry = table.entries().iter().find(|entry| entry.name == name)?;
        Some(entry.value.to_string())
    }

    /// An error that points at where the dotted `key` was set, or at its table if it was not.
    pub fn error(&self, key: &str, message: impl Into<String>, help: impl Into<String>) -> CaseError {
        CaseError::new(key, locate(&self.origin.tree, TABLES, key), message, help)
    }

    /// The name of its [`Source`].
    pub fn name(&self) -> &str {
        &self.origin.tree.place.text.name
    }

    /// The units of its values, and of its results.
    pub fn units(&self) -> Units {
        self.gas.as_ref().map_or(Units::Scaled, Substance::units)
    }

    /// Divides the viscosity by `factor`.
    pub fn divide_epsilon(&mut self, factor: f64) {
        self.collision.divide_epsilon(factor);
        if let Some(gas) = &mut self.gas {
            gas.viscosity /= factor;
            self.collision.epsilon = Expression::constant(gas.epsilon());
        }
    }

    /// The number of resolved velocity axes; a fitted grid has those of space, and those that the gas moves along.
    pub fn velocity_dimensions(&self) -> usize {
        if let Some(dimensions) = self.velocity.dimensions.filter(|_| self.collision.model.is_spectral()) {
            return dimensions;
        }
        let moving = moving_axes(&self.initial, &self.boundary, &self.bodies, &self.force);
        self.velocity.resolved(self.space.fewest_velocity_axes().max(moving))
    }

    /// The dotted key of the first boundary value or force that changes with time, if any does.
    pub fn changing_key(&self) -> Option<String> {
        let sides = self.boundary.iter().zip(AXES).flat_map(|(ends, axis)| {
            let ends = ends.iter().zip(["lower", "upper"]);
            ends.filter_map(move |(end, name)| {
                Some(format!("boundary.{axis}_{name}.{}", end.changing_key()?))
            })
        });
        let force = self.force.iter().zip(AXES).filter(|(component, _)| component.as_constant().is_none());
        let bodies = self
            .bodies
            .iter()
            .filter_map(|body| Some(format!("{}.{}", body.key(), body.wall.changing_key()?)));
        sides.chain(bodies).chain(force.map(|(_, axis)| format!("force.{axis}"))).next()
    }

    /// Δt, if the case gives `step` or `cfl`.
    pub fn step_size(&self) -> Option<f64> {
        self.time.step.map(|step| step.size(self.space.smallest_spacing()))
    }

    fn saved_tables(&self) -> Vec<Entry> {
        let mut tables = write(self);
        for table in &mut tables {
            if table.name == COLLISION.name() {
                own_model::mark(table, &self.collision);
            }
            if table.name == BODY.name() {
                table.value = body::write_saved(&self.bodies, self.velocity_dimensions());
            }
            if table.name == INITIAL.name() && self.is_table_beside {
                initial::strip_folder(table, &self.initial);
            }
        }
        tables
    }

    fn read(origin: Arc<Origin>) -> Result<Self, CaseError> {
        let parameters = Parameters::read(&origin.tree)?;
        let root = Table::root(&origin.tree, TABLES, &parameters)?;
        let gas = Substance::read(&root)?;
        let root = root.in_units(gas.as_ref().map_or(Units::Scaled, Substance::units));
        let mut space = Space::read(&root.section(&SPACE)?)?;
        let space_axes = space.axes.len();
        let mut root = root.limited_to(Dimensions { space: space_axes, velocity: AXES.len() });
        let (mut velocity, mut resolved) = read_velocity(&root, &space, gas.as_ref(), &origin.folder)?;
        let collisions = root.section(&COLLISION)?;
        let model = collision::read_model(&collisions)?;
        if model.is_spectral() {
            collision::check_spectral(&collisions, &velocity, space.geometry.is_axisymmetric())?;
            let omega = collision::read_omega(&collisions, model, gas.as_ref())?;
            resolved = spectral::resolve_all(&root.section(&VELOCITY)?, &mut velocity, resolved, omega)?;
        }
        root = root.limited_to(Dimensions { space: space_axes, velocity: resolved });
        let collision = Collision::read(&root.section(&COLLISION)?, &velocity, gas.as_ref())?;
        let initial = Initial::read(&root.section(&INITIAL)?, &velocity, &origin.folder)?;
        let boundary = sides::read(&root.section(&BOUNDARY)?, &space)?;
        let bodies = body::read(&root, &origin.folder)?;
        let force = force::read(&root.section(&FORCE)?, space.geometry)?;
        let time = Time::read(&root.section(&TIME)?, space.smallest_spacing())?;
        if time.is_steady_method() {
            space.default_to_linear_scheme(&root.section(&SPACE)?);
        }
        let accuracy = Accuracy::read(&root.section(&ACCURACY)?, &space)?;
        let output = Output::read(&root.section(&OUTPUT)?, &space, &time)?;
        let case = Self {
            gas,
            space,
            velocity,
            collision,
            initial,
            is_table_beside: false,
            boundary,
            bodies,
            force,
            time,
            accuracy,
            output,
            origin,
        };
        case.refuse_time_if_steady()?;
        Ok(case)
    }

    fn refuse_time_if_steady(&self) -> Result<(), CaseError> {
        let Some(key) = self.changing_key().filter(|_| self.time.steady.is_some()) else { return Ok(()) };
        let help = "remove t from it, or give [time] only an end, without `steady` as a key or as the method";
        Err(self.error(&key, "depends on t, but the run seeks a steady state", help))
    }
}

/// The velocity grid, and the number of axes that it has or will be fitted with.
fn read_velocity(
    root: &Table<'_>,
    space: &Space,
    gas: Option<&Substance>,
    folder: &Path,
) -> Result<(Velocity, usize), CaseError> {
    let table = root.section(&VELOCITY)?;
    let mut velocity = Velocity::read(&table, space, gas, space.fewest_velocity_axes())?;
    // A mistake in these tables is reported later, in its turn.
    let moving = read_moving_axes(root, space, &velocity, folder).ok();
    let given = velocity.axes.len();
    // Motion along a dimension that is integrated out gets a fitted axis beside the given ones.
    let lacking =
        moving.filter(|moving| given > 0 && (given + 1..=given + velocity.reduced).contains(moving));
    if let Some(moving) = lacking {
        velocity = Velocity::read(&table, space, gas, moving)?;
    }
    let resolved = velocity.resolved(space.fewest_velocity_axes().max(moving.unwrap_or(AXES.len())));
    if velocity.axes.is_empty() {
        velocity.resolve(&table, resolved)?;
    }
    Ok((velocity, resolved))
}

/// The axes that the gas moves along, from a case whose tables may use all of them.
fn read_moving_axes(
    root: &Table<'_>,
    space: &Space,
    velocity: &Velocity,
    folder: &Path,
) -> Result<usize, CaseError> {
    let initial = Initial::read(&root.section(&INITIAL)?, velocity, folder)?;
    let boundary = sides::read(&root.section(&BOUNDARY)?, space)?;
    let bodies = body::read(root, folder)?;
    Ok(moving_axes(&initial, &boundary, &bodies, &force::read(&root.section(&FORCE)?, space.geometry)?))
}

/// Cases are equal when their values are, wherever those were written or will be saved.
impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            gas,
            space,
            velocity,
            collision,
            initial,
            is_table_beside: _,
            boundary,
            bodies,
            force,
            time,
            accuracy,
            output,
            origin: _,
        } = other;
        (&self.space, &self.velocity, &self.collision, &self.initial) == (space, velocity, collision, initial)
            && (&self.boundary, &self.force, &self.time, &self.output) == (boundary, force, time, output)
            && (&self.gas, &self.bodies, &self.accuracy) == (gas, bodies, accuracy)
    }
}

#[cfg(test)]
mod tests {
    use super::TABLES;
    use crate::keys::{Keys, find};

    /// Keys that refer to each other do so by name, which the compiler cannot check.
    fn check(keys: Keys) {
        for key in keys {
            let single = [key.stand_in, key.changes_meaning_with, key.kept.map(|condition| condition.choice)];
            let rivals = key.rival_beside.iter().chain(key.displaces_one_of.iter().flatten());
            for name in single.iter().flatten().chain(rivals).chain(key.displaces).chain(key.outdates) {
                assert!(find(keys, name).is_some(), "`{}` refers to `{name}`", key.name);
            }
            assert_eq!(keys.iter().filter(|other| other.name == key.name).count(), 1, "`{}`", key.name);
            check(key.keys());
        }
    }

    #[test]
    fn keys_are_distinct_and_refer_to_keys_of_their_table() {
        check(TABLES);
    }
}
