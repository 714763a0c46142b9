//! The `[collision]` table.

use rarefy_collision::Boltzmann;

use crate::error::Result;
use crate::expression::Expression;
use crate::keys::kind::{POSITIVE, count, section, word};
use crate::keys::{Condition, Field, Key, Kind, Raw, Table, json, keys};
use crate::names::{AXES, from_word, named};
use crate::substance::{EXPONENT, Substance};
use crate::units::Units;
use crate::velocity::Velocity;

/// The collision term, (ν/ε)(equilibrium − f).
#[derive(Clone, Debug, PartialEq)]
pub struct Collision {
    /// The operator.
    pub model: Model,
    /// The scaled Knudsen number ε, in the variables `[x, y, z]`; infinite if left out, which only [`Model::None`] allows.
    ///
    /// A real gas sets it, and the next two, in terms of θ = RT.
    pub epsilon: Expression,
    /// ν, in the variables `[x, y, z, rho, T]`.
    pub frequency: Expression,
    /// ω, if the viscosity is given as εT^ω. The frequency is then ρT^(1 − ω).
    pub omega: Option<f64>,
    /// The number of directions of [`Model::Boltzmann`]; `None` if it is to be fitted.
    pub directions: Option<usize>,
    /// How the Maxwellian is put on the grid.
    pub equilibrium: Equilibrium,
    /// The Prandtl number, for the models that have one to set.
    pub prandtl: f64,
    /// The name of a program's own model, which takes the place of [`Model::Bgk`].
    ///
    /// Such a case is written with `model = "custom"`, which only
    /// [`Case::parse_saved`](crate::Case::parse_saved) reads.
    pub own_model: Option<String>,
}

named! {
    /// A collision model.
    pub enum Model {
        /// Relaxation to the local Maxwellian.
        Bgk = "bgk",
        /// Relaxation to the linearized Maxwellian.
        LinearizedBgk = "linearized-bgk",
        /// BGK with a heat-flux correction.
        Shakhov = "shakhov",
        /// Relaxation to an anisotropic Gaussian.
        EsBgk = "es-bgk",
        /// The Boltzmann operator.
        Boltzmann = "boltzmann",
        /// Free flight.
        None = "none",
    }
}

named! {
    /// A discrete Maxwellian.
    pub enum Equilibrium {
        /// Has exactly the discrete moments of f.
        Conservative = "conservative",
        /// The continuous Maxwellian's values at the nodes.
        Sampled = "sampled",
    }
}

pub(crate) const TABLE: Key<Raw> =
    Key::new("collision", section(KEYS), "The collision term (ν/ε)(equilibrium − f).");

keys! {
    const KEYS;
    pub(crate) fn write(collision: &Collision, units: Units);

    pub(crate) const MODEL: Key<Model> = Key::new("model", word(), "The collision operator. With [gas] the default is shakhov.")
        .default(|| Model::Bgk.into())
        => Some(collision.model);
    const EPSILON: Key<Expression> =
        Key::new("epsilon", KNUDSEN, "The scaled Knudsen number ε, which may depend on x, y and z. Every model but none needs it.")
        .example("1e-3")
        .synonyms(&["knudsen", "kn"])
        => Some(&collision.epsilon).filter(|epsilon| epsilon.as_constant() != Some(f64::INFINITY) && !units.is_si());
    const FREQUENCY: Key<Expression> =
        Key::new("frequency", RATE, "ν: a number, or an expression in rho, T, x, y and z.")
        .default(|| 1.0.into())
        .synonyms(&["nu"])
        .displaces(&["omega"])
        => Some(&collision.frequency).filter(|_| collision.omega.is_none());
    const OMEGA: Key<f64> = Key::new("omega", EXPONENT, "Instead of frequency: ω in the viscosity εT^ω.")
        .instead_of("frequency")
        => collision.omega.filter(|_| !units.is_si());
    const DIRECTIONS: Key<usize> =
        Key::new("directions", count::<2, 64>(), "For boltzmann: the directions of a collision. By default they are fitted.")
        .applies_if(IS_SPECTRAL)
        => collision.directions;
    const EQUILIBRIUM: Key<Equilibrium> =
        Key::new("equilibrium", word(), "How the Maxwellian is put on the grid.")
        .default(|| Equilibrium::Conservative.into())
        .kept_if(CAN_BE_SAMPLED)
        => Some(collision.equilibrium);
    const PRANDTL: Key<f64> = Key::new("prandtl", POSITIVE, "The Prandtl number, for shakhov and es-bgk.")
        .default(|| "2/3".into())
        .synonyms(&["pr"])
        .applies_if(HAS_PRANDTL)
        => (collision.model.has_prandtl() && !units.is_si()).then_some(collision.prandtl);
}

/// Those of ν.
const VARIABLES: [&str; 5] = ["x", "y", "z", "rho", "T"];
const KNUDSEN: Kind<Expression> = Kind::new(read_epsilon, json::positive);
const RATE: Kind<Expression> = Kind::new(read_rate, json::positive);
const IS_SPECTRAL: Condition =
    Condition { choice: MODEL.name(), holds: |word| from_word(word).is_none_or(Model::is_spectral) };
const CAN_BE_SAMPLED: Condition =
    Condition { choice: MODEL.name(), holds: |word| from_word(word).is_none_or(Model::can_be_sampled) };
const HAS_PRANDTL: Condition =
    Condition { choice: MODEL.name(), holds: |word| from_word(word).is_none_or(Model::has_prandtl) };

impl Model {
    /// Whether [`Collision::prandtl`] applies.
    pub fn has_prandtl(self) -> bool {
        match self {
            Self::Shakhov | Self::EsBgk => true,
            Self::Bgk | Self::LinearizedBgk | Self::Boltzmann | Self::None => false,
        }
    }

    /// Whether it works in Fourier space, and so needs a midpoint rule in every velocity dimension.
    pub fn is_spectral(self) -> bool {
        match self {
            Self::Boltzmann => true,
            Self::Bgk | Self::LinearizedBgk | Self::Shakhov | Self::EsBgk | Self::None => false,
        }
    }

    fn can_be_sampled(self) -> bool {
        match self {
            Self::Bgk => true,
            Self::LinearizedBgk | Self::Shakhov | Self::EsBgk | Self::Boltzmann | Self::None => false,
        }
    }
}

impl Collision {
    /// Whether ν depends on x, y or z.
    pub fn frequency_varies_in_space(&self) -> bool {
        uses_place(&self.frequency)
    }

    /// Whether ν depends on ρ or T.
    pub fn frequency_depends_on_gas(&self) -> bool {
        (AXES.len()..VARIABLES.len()).any(|variable| self.frequency.uses(variable))
    }

    /// Divides ε by `factor`, everywhere.
    pub(crate) fn divide_epsilon(&mut self, factor: f64) {
        self.epsilon = match self.epsilon.as_constant() {
            Some(epsilon) => Expression::constant(epsilon / factor),
            None => self.epsilon.divided(factor),
        };
    }

    pub(crate) fn read(table: &Table<'_>, velocity: &Velocity, gas: Option<&Substance>) -> Result<Self> {
        let model = read_model(table)?;
        let epsilon = match (gas, model) {
            (Some(gas), _) => Expression::constant(gas.epsilon()),
            (None, Model::None) => table.optional(&EPSILON)?.unwrap_or(Expression::constant(f64::INFINITY)),
            (None, _) => table.value(&EPSILON)?,
        };
        let mut omega = read_omega(table, model, gas)?;
        let mut directions = None;
        if model.is_spectral() {
            let dimensions = table.dimensions().velocity;
            omega = Some(omega_in(table, dimensions, omega)?);
            directions = read_directions(table, dimensions)?;
        }
        let frequency = omega.map_or_else(|| table.value(&FREQUENCY), |omega| Ok(power_law(omega)))?;
        let equilibrium = table.value(&EQUILIBRIUM)?;
        if equilibrium == Equilibrium::Sampled && !model.can_be_sampled() {
            let message = format!("`sampled` needs the bgk model, not {}", model.name());
            return Err(table.error(EQUILIBRIUM.name(), message, "use \"conservative\""));
        }
        let message = format!("does not apply to the model {}", model.name());
        if !model.is_spectral() {
            table.forbid(DIRECTIONS.name(), &message, "remove it, or use the model boltzmann")?;
        }
        table.refuse_unusable(&MODEL, model, &message, "remove it, or use the model shakhov or es-bgk")?;
        let prandtl = match gas {
            Some(gas) => gas.prandtl,
            None => table.value(&PRANDTL)?,
        };
        match model {
            Model::EsBgk => check_es_bgk(table, velocity, prandtl)?,
            Model::Shakhov => check_shakhov(table, velocity)?,
            Model::Bgk | Model::LinearizedBgk | Model::Boltzmann | Model::None => {}
        }
        Ok(Self { model, epsilon, frequency, omega, directions, equilibrium, prandtl, own_model: None })
    }
}

/// The model. For a real gas it is by default one that has its Prandtl number, and the gas sets its constants.
pub(crate) fn read_model(table: &Table<'_>) -> Result<Model> {
    if !table.units().is_si() {
        return table.value(&MODEL);
    }
    let viscosity = "remove it: the gas and its pressure set the Knudsen number, which `rarefy plan` prints";
    for (key, help) in [
        (EPSILON.name(), viscosity),
        (FREQUENCY.name(), "remove it, and set gas.omega for another viscosity law"),
        (OMEGA.name(), "move it to [gas]"),
        (PRANDTL.name(), "move it to [gas]"),
    ] {
        table.forbid(key, "cannot be given beside [gas], which sets it", help)?;
    }
    let model = table.optional(&MODEL)?.unwrap_or(Model::Shakhov);
    if model == Model::LinearizedBgk {
        let message = "is linearized about ρ = T = 1, so it does not go with [gas]";
        return Err(table.error(MODEL.name(), message, "remove it, or use \"bgk\""));
    }
    Ok(model)
}

/// Fails unless a spectral model suits the gas and the geometry.
pub(crate) fn check_spectral(table: &Table<'_>, velocity: &Velocity, is_axisymmetric: bool) -> Result<()> {
    let message = if is_axisymmetric {
        "boltzmann needs a Cartesian velocity grid, but that of an axisymmetric flow is polar".into()
    } else if velocity.internal > 0 {
        format!("boltzmann is for atoms, but the gas has {} internal degrees of freedom", velocity.internal)
    } else {
        return Ok(());
    };
    Err(table.error(MODEL.name(), message, "use \"shakhov\" or \"es-bgk\""))
}

fn read_epsilon(field: &Field<'_>) -> Result<Expression> {
    if let Some(name) = field.first_of(&["t", "rho", "T"]) {
        let message = format!("uses `{name}`, but may depend only on the place");
        return Err(
            field.error(message, "collision.frequency may depend on rho and T too, and neither on the time")
        );
    }
    let epsilon = field.keep_positive(field.expression(&AXES, |axis| axis < field.dimensions().space)?)?;
    // All spellings of a constant read as one.
    Ok(epsilon.as_constant().map_or(epsilon, Expression::constant))
}

fn read_rate(field: &Field<'_>) -> Result<Expression> {
    let is_available = |variable| variable < field.dimensions().space || variable >= AXES.len();
    field.keep_positive(field.expression(&VARIABLES, is_available)?)
}

fn uses_place(expression: &Expression) -> bool {
    (0..AXES.len()).any(|axis| expression.uses(axis))
}

/// ρT^(1 − ω), in a form that is quick to evaluate.
fn power_law(omega: f64) -> Expression {
    let text = match omega {
        1.0 => "rho".into(),
        0.5 => "rho*sqrt(T)".into(),
        _ => format!("rho*T^{:?}", 1.0 - omega),
    };
    Expression::parse(&text, &VARIABLES).expect("it is an expression")
}

/// The ω that the table gives. For a spectral model, a frequency that has the form ρT^(1 − ω) gives it too.
pub(crate) fn read_omega(table: &Table<'_>, model: Model, gas: Option<&Substance>) -> Result<Option<f64>> {
    if let Some(gas) = gas {
        return Ok(Some(gas.omega));
    }
    table.at_most_one(FREQUENCY.name(), OMEGA.name())?;
    let Some(law) = table.optional(&FREQUENCY)?.filter(|_| model.is_spectral()) else {
        return table.optional(&OMEGA);
    };
    if uses_place(&law) {
        let message = "depends on the place, but the frequency of boltzmann is rho*T^(1 - omega)";
        return Err(table.error(
            FREQUENCY.name(),
            message,
            "divide collision.epsilon by the factor that does",
        ));
    }
    let frequency = |rho, temperature| law.eval(&[0.0, 0.0, 0.0, rho, temperature]);
    let omega = ((1.0 - frequency(1.0, 2.0).log2()) * 1e9).round() / 1e9;
    let agrees = |[rho, temperature]: [f64; 2]| {
        (frequency(rho, temperature) / (rho * temperature.powf(1.0 - omega)) - 1.0).abs() < 1e-8
    };
    if !(Boltzmann::OMEGA.contains(&omega)
        && [[1.0, 1.0], [0.03, 17.0], [29.0, 0.02]].into_iter().all(agrees))
    {
        let message =
            "is not rho*T^(1 - omega) with omega from 0.5 to 1, which is the frequency of boltzmann";
        return Err(table.error(
            FREQUENCY.name(),
            message,
            "give omega in its place, for the viscosity εT^ω",
        ));
    }
    Ok(Some(omega))
}

/// The ω of the Boltzmann operator in so many dimensions.
fn omega_in(table: &Table<'_>, dimensions: usize, given: Option<f64>) -> Result<f64> {
    match (dimensions, given) {
        (2, Some(omega)) if omega != 1.0 => {
            let message = "must be 1 for boltzmann with two velocity axes, where it has Maxwell molecules";
            Err(table.error(OMEGA.name(), message, "set omega = 1, or set velocity = { dimensions = 3 }"))
        }
        (2, _) => Ok(1.0),
        _ => Ok(given.unwrap_or(0.5)),
    }
}

fn read_directions(table: &Table<'_>, dimensions: usize) -> Result<Option<usize>> {
    let directions = table.optional(&DIRECTIONS)?;
    if dimensions == 3 && directions.is_some_and(|count| !Boltzmann::DIRECTIONS_IN_3D.contains(&count)) {
        let message = "must be half the points of a Lebedev rule, with three velocity axes";
        return Err(table.error(
            DIRECTIONS.name(),
            message,
            "use 13, 19, 25 or 43, or remove it to have it fitted",
        ));
    }
    Ok(directions)
}

fn check_es_bgk(table: &Table<'_>, velocity: &Velocity, prandtl: f64) -> Result<()> {
    let dimensions = table.dimensions().velocity + velocity.reduced;
    if dimensions < 2 {
        let help = "add a velocity axis, or set velocity.reduced = 2";
        return Err(table.error(MODEL.name(), "es-bgk needs at least 2 velocity dimensions", help));
    }
    if prandtl < (dimensions - 1) as f64 / dimensions as f64 {
        let least = format!("{}/{dimensions}", dimensions - 1);
        let message = format!("must be at least {least} for es-bgk in {dimensions} velocity dimensions");
        if table.units().is_si() {
            return Err(table.error(MODEL.name(), format!("gas.prandtl {message}"), "use \"shakhov\""));
        }
        return Err(table.error(PRANDTL.name(), message, format!("use \"{least}\" or more, or shakhov")));
    }
    Ok(())
}

fn check_shakhov(table: &Table<'_>, velocity: &Velocity) -> Result<()> {
    if velocity.axes.iter().any(|axis| axis.nodes() < 5) {
        let message = "shakhov needs at least 5 nodes on each velocity axis";
        let help = "add velocity nodes, so that they resolve the heat flux";
        return Err(table.error(MODEL.name(), message, help));
    }
    Ok(())
}
