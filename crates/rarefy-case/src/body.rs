//! The `[body.NAME]` tables.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use crate::boundary::{self, Boundary};
use crate::error::Result;
use crate::expression::Expression;
use crate::gas;
use crate::initial::read_path;
use crate::keys::kind::{POSITIVE, named_sections, word};
use crate::keys::{Entry, Field, Key, Kind, Raw, Table, Written, json, keys};
use crate::names::{AXES, named};
use crate::outline::{Outline, Point};
use crate::tree::Value;

const LONGEST_NAME: usize = 64;

/// A solid in the flow.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// Its name, which is safe in the name of a file.
    pub name: String,
    /// The file that gives its shape, resolved against the case file's folder.
    pub file: Option<PathBuf>,
    /// The factor on the coordinates in that file.
    pub scale: f64,
    /// Its shape. That of a file is missing until the caller has read it, and is then saved as points.
    pub shape: Option<Shape>,
    /// Which side of an outline the gas is on, if the case says so.
    pub gas: Option<GasSide>,
    /// Its surface, which is a [`Boundary::Wall`].
    pub wall: Boundary,
}

/// Where a body is.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Wherever this expression in `[x, y]` is true.
    Solid(Expression),
    /// On the side of an outline that the gas is not on.
    Outline(Outline, GasSide),
}

named! {
    /// The side of an outline that the gas is on.
    pub enum GasSide {
        /// The outline is that of an obstacle.
        Outside = "outside",
        /// The outline is that of a vessel.
        Inside = "inside",
    }
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("body", named_sections(KEYS), "Solids in the flow, each in a table [body.NAME].");

keys! {
    const KEYS;
    fn write_keys(body: &Body, shape: Option<&Shape>, resolved: usize);

    const SOLID: Key<Expression> =
        Key::new("solid", CONDITION, "A condition in x and y that holds inside the body.")
        .example("\"x^2 + y^2 < 0.25\" (or give points or file)")
        .synonyms(&["shape", "inside", "expression"])
        .displaces(&["points", "file", "scale", "gas"])
        => shape.and_then(Shape::condition);
    const POINTS: Key<Outline> =
        Key::new("points", CORNERS, "Instead of solid: the corners [x, y] of its outline, or a list of such loops.")
        .synonyms(&["vertices", "polygon", "outline"])
        .displaces(&["solid", "file"])
        => shape.and_then(Shape::outline).map(write_points);
    const FILE: Key<PathBuf> =
        Key::new("file", PATH, "Instead of solid: a table of x and y, or a SPARTA surface file, relative to this file.")
        .displaces(&["solid", "points"])
        => body.absolute_file().filter(|_| shape.is_none()).as_deref().map(write_path);
    const SCALE: Key<f64> =
        Key::new("scale", POSITIVE, "A factor on the coordinates of points or file, such as 1e-3 for millimetres.")
        .default(|| 1.0.into())
        .synonyms(&["unit", "units"])
        => Some(body.scale).filter(|&scale| shape.is_none() && scale != 1.0);
    const GAS: Key<GasSide> =
        Key::new("gas", word(), "The side of the outline that the gas is on: outside, unless a SPARTA file says otherwise.")
        => shape.map_or(body.gas, Shape::gas_side);
    const T: Key<Expression> = boundary::T.meaning("The temperature: a number, an expression in x, y and t, or \"adiabatic\".")
        => body.wall.written_temperature();
    const UX: Key<Expression> = gas::UX.meaning(SLIDING)
        => body.wall.velocity(0);
    const UY: Key<Expression> = gas::UY.meaning(SLIDING)
        => body.wall.velocity(1);
    const UZ: Key<Expression> = gas::UZ.meaning(SLIDING)
        => body.wall.velocity(2).filter(|_| resolved > 2);
    const ACCOMMODATION: Key<f64> = boundary::ACCOMMODATION.synonyms(&["type", "specular"])
        => body.wall.shares().map(|[accommodation, _]| accommodation);
    const STICKING: Key<f64> = boundary::STICKING
        => body.wall.shares().map(|[_, sticking]| sticking).filter(|&sticking| sticking > 0.0);
}

const SLIDING: &str = "The velocity of the surface along itself: a number, or an expression in x, y and t.";
const CONDITION: Kind<Expression> = Kind::new(|field| field.expression(&AXES, |axis| axis < 2), json::text);
const CORNERS: Kind<Outline> = Kind::new(read_outline, corners_schema);
const PATH: Kind<PathBuf> =
    Kind::new(|field| read_path(field, "name a table of x and y, or a SPARTA surface file"), json::text);

impl Shape {
    /// Whether a point lies in the body.
    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Solid(condition) => condition.eval(&point).abs() > 0.0,
            Self::Outline(outline, gas) => outline.contains(point) == (*gas == GasSide::Outside),
        }
    }

    /// Its outline, if it is given by one.
    pub fn outline(&self) -> Option<&Outline> {
        if let Self::Outline(outline, _) = self { Some(outline) } else { None }
    }

    fn condition(&self) -> Option<&Expression> {
        if let Self::Solid(condition) = self { Some(condition) } else { None }
    }

    fn gas_side(&self) -> Option<GasSide> {
        if let Self::Outline(_, gas) = self { Some(*gas) } else { None }
    }
}

impl Body {
    /// The dotted key of its table.
    pub fn key(&self) -> String {
        format!("{}.{}", TABLE.name(), self.name)
    }

    /// The dotted key that gives its shape.
    pub fn shape_key(&self) -> String {
        let name = match &self.shape {
            Some(Shape::Solid(_)) => SOLID.name(),
            Some(Shape::Outline(..)) if self.file.is_none() => POINTS.name(),
            Some(Shape::Outline(..)) | None => FILE.name(),
        };
        format!("{}.{name}", self.key())
    }

    fn absolute_file(&self) -> Option<PathBuf> {
        self.file.as_ref().map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone()))
    }

    fn read(name: &str, field: &Field<'_>, folder: &Path) -> Result<Self> {
        if !matches!(field.node.value, Value::Table(_)) {
            let help = "give each body a name, as in [body.cylinder], and put its keys there";
            return Err(field.error("is not the table of a body", help));
        }
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
        if !(1..=LONGEST_NAME).contains(&name.len()) || !name.chars().all(is_plain) {
            let help = format!("use up to {LONGEST_NAME} of the letters a to z and A to Z, digits, _ and -");
            return Err(field.error("has a name that cannot be part of a file's name", help));
        }
        if field.dimensions().space != 2 {
            let message = format!("needs two space axes, but the case has {}", field.dimensions().space);
            return Err(field.error(message, "give [space] only x and y, or remove the body"));
        }
        let table = Table::of(field, KEYS)?;
        for other in [POINTS.name(), FILE.name(), SCALE.name(), GAS.name()] {
            table.at_most_one(SOLID.name(), other)?;
        }
        table.at_most_one(POINTS.name(), FILE.name())?;
        let gas = table.optional(&GAS)?;
        let file = table.optional(&FILE)?.map(|path| folder.join(path));
        let scale = table.value(&SCALE)?;
        let shape = match table.optional(&POINTS)? {
            Some(outline) => {
                let scaled =
                    outline.scaled(scale).map_err(|error| table.error(SCALE.name(), error.cause, error.fix));
                Some(Shape::Outline(scaled?, gas.unwrap_or(GasSide::Outside)))
            }
            None if file.is_some() => None,
            None => Some(Shape::Solid(table.value(&SOLID)?)),
        };
        let wall = Boundary::read_wall(&table, gas::read_velocity(&table)?)?;
        let scale = if file.is_some() { scale } else { 1.0 };
        Ok(Self {
            name: name.into(),
            gas: shape.as_ref().map_or(gas, Shape::gas_side),
            file,
            scale,
            shape,
            wall,
        })
    }
}

/// The bodies of the case `root`, in the order of their names.
pub(crate) fn read(root: &Table<'_>, folder: &Path) -> Result<Vec<Body>> {
    let mut bodies: Vec<Body> = Vec::new();
    for (name, field) in root.members(&TABLE)? {
        if let Some(twin) = bodies.iter().find(|body| body.name.eq_ignore_ascii_case(name)) {
            let message = format!("differs from {} only in case, which some file systems ignore", twin.key());
            return Err(field.error(message, "rename one of the two"));
        }
        bodies.push(Body::read(name, &field.with_time(), folder)?);
    }
    Ok(bodies)
}

/// The bodies as the case gives them.
pub(crate) fn write(bodies: &[Body], resolved: usize) -> Written {
    write_each(bodies, |body| write_keys(body, body.shape.as_ref().filter(|_| body.file.is_none()), resolved))
}

/// The same with the points that were read from files, so that a saved case cannot pick up another shape.
pub(crate) fn write_saved(bodies: &[Body], resolved: usize) -> Written {
    write_each(bodies, |body| write_keys(body, body.shape.as_ref(), resolved))
}

fn write_each(bodies: &[Body], entries: impl Fn(&Body) -> Vec<Entry>) -> Written {
    Written::Sections(bodies.iter().map(|body| (body.name.clone(), entries(body))).collect())
}

fn write_path(path: &Path) -> Written {
    Written::Text(path.to_string_lossy().into())
}

fn write_points(outline: &Outline) -> Written {
    let write_loop = |points: &Vec<Point>| Written::list(points.iter().map(|&point| Written::list(point)));
    match outline.loops() {
        [only] => write_loop(only),
        loops => Written::list(loops.iter().map(write_loop)),
    }
}

fn read_outline(field: &Field<'_>) -> Result<Outline> {
    let is_list = |field: &Field<'_>| matches!(field.node.value, Value::List(_));
    let has_loops = field.items().first().is_some_and(|first| first.items().first().is_some_and(is_list));
    let loops = if has_loops { field.items() } else { vec![field.clone()] };
    let read_loop = |points: &Field<'_>| points.items().iter().map(read_point).collect::<Result<Vec<_>>>();
    let corners = loops.iter().map(read_loop).collect::<Result<_>>()?;
    Outline::new(corners).map_err(|error| field.error(error.cause, error.fix))
}

fn read_point(field: &Field<'_>) -> Result<Point> {
    match &field.items()[..] {
        [x, y] => Ok([x.number()?, y.number()?]),
        _ => Err(field.error("a corner needs two coordinates", "write points = [[0, 0], [1, 0], [0, 1]]")),
    }
}

fn corners_schema() -> Json {
    let point = json!({ "type": "array", "items": json::number(), "minItems": 2, "maxItems": 2 });
    let corners = json!({ "type": "array", "items": point, "minItems": 3 });
    json!({ "anyOf": [corners, { "type": "array", "items": corners, "minItems": 1 }] })
}
