//! The text of a flow whose length, pressure, T and √T are 1, without units or for a real gas.

use std::fmt::Write;

use crate::checks::random_flows::Random;

/// The name, the gas constant and the viscosity at room temperature.
const GASES: [(&str, f64, f64); 4] =
    [("helium", 2077.0, 2e-5), ("argon", 208.0, 2.3e-5), ("air", 287.0, 1.8e-5), ("CO2", 189.0, 1.5e-5)];
const ROOM: f64 = 300.0;

/// What 1 stands for.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub(super) length: f64,
    pub(super) speed: f64,
    pub(super) pressure: f64,
    temperature: f64,
}

/// A uniform gas, in those units.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    pub(super) p: f64,
    pub(super) temperature: f64,
    pub(super) ux: f64,
}

impl Uniform {
    pub(super) const REST: Self = Self { p: 1.0, temperature: 1.0, ux: 0.0 };

    /// Its keys.
    pub(super) fn text(self, units: Units) -> String {
        let Self { p, temperature, ux } = self;
        format!(
            "p = {:e}, T = {:e}, ux = {:e}",
            p * units.pressure,
            temperature * units.temperature,
            ux * units.speed
        )
    }
}

/// A flow as it is written.
pub(super) struct Draft<'a> {
    pub(super) random: &'a mut Random,
    pub(super) epsilon: f64,
    pub(super) units: Units,
    pub(super) is_round: bool,
    /// All but `[initial]`.
    pub(super) text: String,
    pub(super) initial: Uniform,
    pub(super) force: [f64; 2],
    /// The results that work is done against, each with its factor.
    pub(super) work: Vec<(String, f64)>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(random: &'a mut Random, least_epsilon: f64, is_round: bool) -> Self {
        let epsilon = random.log_uniform(least_epsilon, 100.0);
        let mut text = format!("collision.model = '{}'\n", random.pick(&["bgk", "shakhov", "es-bgk"]));
        text += if is_round { "space.geometry = 'axisymmetric'\n" } else { "" };
        let mut units = Units { length: 1.0, speed: 1.0, pressure: 1.0, temperature: 1.0 };
        if random.chance(0.4) {
            let (name, constant, viscosity) = random.pick(&GASES);
            let (length, speed) = (random.pick(&[1e-3, 1e-2, 1.0]), (ROOM * constant).sqrt());
            units =
                Units { length, speed, pressure: viscosity * speed / (epsilon * length), temperature: ROOM };
            text += &format!("gas.name = '{name}'\n");
        } else {
            text += &format!("collision.epsilon = {epsilon:e}\n");
            text += if is_round { "" } else { "velocity.dimensions = 3\n" };
            text += random.pick(&["", "collision.omega = 0.5\n", "collision.omega = 0.81\n"]);
        }
        Self {
            random,
            epsilon,
            units,
            is_round,
            text,
            initial: Uniform::REST,
            force: [0.0; 2],
            work: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, key: &str, value: &str) {
        writeln!(self.text, "{key} = {value}").expect("a string takes any text");
    }

    /// An expression in X and Y, which are in the unit of length.
    pub(super) fn formula(&self, text: &str) -> String {
        let scaled = |axis: &str| format!("({axis}/{:e})", self.units.length);
        format!("'{}'", text.replace('X', &scaled("x")).replace('Y', &scaled("y")))
    }

    /// An axis with one of these numbers of `cells`, and one of these `spacings` in its own coordinate S.
    pub(super) fn axis(&mut self, name: &str, ends: [f64; 2], cells: &[usize], spacings: &[&str]) {
        let [from, to] = ends.map(|end| end * self.units.length);
        let cells = self.random.pick(cells);
        let spacing = match self.random.pick(spacings) {
            "" => String::new(),
            text => format!(", spacing = {}", self.formula(&text.replace('S', &name.to_uppercase()))),
        };
        self.add(
            &format!("space.{name}"),
            &format!("{{ from = {from:e}, to = {to:e}, cells = {cells}{spacing} }}"),
        );
    }

    /// The keys of a wall. Without a temperature it is adiabatic.
    pub(super) fn surface(&mut self, temperature: Option<f64>) -> String {
        let temperature =
            temperature.map_or("'adiabatic'".into(), |t| format!("{:e}", t * self.units.temperature));
        format!("T = {temperature}, accommodation = {}", self.random.pick(&[1.0, 1.0, 1.0, 0.8, 0.3]))
    }

    pub(super) fn wall(&mut self, side: &str, temperature: Option<f64>) {
        let surface = self.surface(temperature);
        self.add(&format!("boundary.{side}"), &format!("{{ type = 'wall', {surface} }}"));
    }

    /// A wall that moves along an axis. Along z it turns, at this `radius`.
    pub(super) fn sliding_wall(
        &mut self,
        side: &str,
        temperature: f64,
        (axis, speed): (&str, f64),
        radius: f64,
    ) {
        let (surface, speed) = (self.surface(Some(temperature)), speed * self.units.speed);
        self.add(
            &format!("boundary.{side}"),
            &format!("{{ type = 'wall', {surface}, u{axis} = {speed:e} }}"),
        );
        self.work.push(match axis {
            "z" => (format!("wall.{side}.torque_x"), speed / (radius * self.units.length)),
            _ => (format!("wall.{side}.force_{axis}"), speed),
        });
    }

    /// An inflow, or a side at a set pressure.
    pub(super) fn opening(&mut self, side: &str, kind: &str, gas: Uniform) {
        let keys = gas.text(self.units);
        // A set pressure takes its normal velocity from the flow.
        let keys =
            if kind == "pressure" { keys.rsplit_once(',').map_or("", |(rest, _)| rest) } else { &keys };
        self.add(&format!("boundary.{side}"), &format!("{{ type = '{kind}', {keys} }}"));
    }

    /// The lower side along y of half a flow, unless that is the axis.
    pub(super) fn halve(&mut self) {
        if !self.is_round {
            self.add("boundary.y_lower", "'specular'");
        }
    }

    pub(super) fn push(&mut self, axis: usize, acceleration: f64) {
        self.force[axis] = acceleration * self.units.speed.powi(2) / self.units.length;
        self.add(["force.x", "force.y"][axis], &format!("{:e}", self.force[axis]));
    }

    /// A speed from this range that is held to a Reynolds number.
    pub(super) fn slow(&mut self, [low, high]: [f64; 2], reynolds: f64) -> f64 {
        self.random.log_uniform(low, high).min(reynolds * self.epsilon)
    }
}
