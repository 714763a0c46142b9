//! A random flow in the unit box, from a ripple to strong shocks, with physical keys only.

use std::fmt::Write;

use crate::checks::random_flows::Random;

const SCHEMES: [&str; 8] = ["upwind1", "upwind3", "upwind5", "weno3", "weno5", "weno5", "weno5", "weno5-z"];
const MODELS: [&str; 5] = ["bgk", "bgk", "bgk", "shakhov", "es-bgk"];
const FREQUENCIES: [&str; 5] = ["1", "1", "1", "rho", "rho*sqrt(T)"];
/// The range of the amplitude of ln ρ. Those of u and ln T are in proportion, and Mach 3 is among the shocks.
const AMPLITUDES: [f64; 2] = [1e-3, 1.5];
/// Linear schemes of high order are not meant for stronger jumps, and neither is a linearized model.
const LINEAR_AMPLITUDE: f64 = 0.3;
/// The range of ε/Δx.
const KNUDSEN_NUMBERS: [f64; 2] = [1e-5, 1.0];
/// Half of the flows lie in this range, where the fast cluster is wide and inner steps only just pay.
const HARDEST: [f64; 2] = [2e-3, 0.1];

#[derive(Clone, Copy, PartialEq)]
enum Geometry {
    Line,
    /// A line whose gas and walls also move across it.
    Channel,
    Plane,
    Tube,
}

impl Geometry {
    fn has_second_axis(self) -> bool {
        matches!(self, Self::Plane | Self::Tube)
    }
}

/// A case without its `[time]`.
pub(crate) struct Flow {
    pub(crate) text: String,
    pub(crate) end: f64,
    /// Whether its operator is spectral, which rules out IMEX4.
    pub(crate) is_spectral: bool,
    /// Whether it is that, or has two axes.
    pub(crate) is_costly: bool,
}

/// What the lines of a flow are drawn from.
struct Draw<'a> {
    random: &'a mut Random,
    amplitude: f64,
    end: f64,
    has_shear: bool,
    text: String,
}

impl Flow {
    pub(crate) fn draw(random: &mut Random) -> Self {
        Self::lasting(random, 1.0)
    }

    /// One with shared weights, of the order of its scheme or else of the third.
    pub(crate) fn with_shared_weights(random: &mut Random) -> Self {
        let flow = Self::draw(random);
        let (scheme, rest) = flow.text.split_once('\n').expect("the scheme has the first line");
        let order = if scheme.contains('5') { 5 } else { 3 };
        Self { text: format!("space.scheme = 'weno{order}-shared'\n{rest}"), ..flow }
    }

    /// One that lasts this many times as long.
    pub(crate) fn lasting(random: &mut Random, factor: f64) -> Self {
        let rare = random.uniform(0.0, 1.0);
        let (geometry, model) = match rare {
            ..0.04 => (Geometry::Plane, random.pick(&MODELS)),
            ..0.06 => (Geometry::Tube, random.pick(&MODELS)),
            ..0.07 => (Geometry::Line, "boltzmann"),
            ..0.14 => (Geometry::Channel, random.pick(&MODELS)),
            ..0.17 => (Geometry::Line, "linearized-bgk"),
            _ => (Geometry::Line, random.pick(&MODELS)),
        };
        let is_spectral = model == "boltzmann";
        let is_costly = is_spectral || geometry.has_second_axis();
        let scheme = random.pick(&SCHEMES);
        let is_gentle = is_costly
            || geometry == Geometry::Channel
            || model == "linearized-bgk"
            || matches!(scheme, "upwind3" | "upwind5");
        let amplitude =
            random.log_uniform(AMPLITUDES[0], if is_gentle { LINEAR_AMPLITUDE } else { AMPLITUDES[1] });
        let cells = if is_costly { 10 } else { random.pick(&[16, 24, 32, 48, 64]) };
        let [least, most] = if random.chance(0.5) { HARDEST } else { KNUDSEN_NUMBERS };
        let epsilon = random.log_uniform(least, most) / f64::from(cells);
        let end = factor * random.log_uniform(0.1, if is_costly { 0.4 } else { 1.0 });

        let mut draw =
            Draw { random, amplitude, end, has_shear: geometry == Geometry::Channel, text: String::new() };
        draw.line(format_args!(
            "space.scheme = '{scheme}'\nspace.x = {{ from = 0, to = 1, cells = {cells} }}"
        ));
        draw.collisions(model, epsilon, geometry);
        let is_driven = draw.ends("x", !is_gentle);
        if geometry.has_second_axis() {
            draw.second_axis(geometry);
        }
        draw.initial(is_driven, geometry);
        if draw.random.chance(0.15) && !is_spectral {
            let force = draw.signal(0.0, 2.0);
            draw.line(format_args!("force.x = {force}"));
        }
        Self { text: draw.text, end, is_spectral, is_costly }
    }
}

impl Draw<'_> {
    fn line(&mut self, line: std::fmt::Arguments) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    /// Within this multiple of the amplitude, on either side of 0.
    fn size(&mut self, multiple: f64) -> f64 {
        multiple * self.amplitude * self.random.uniform(-1.0, 1.0)
    }

    fn collisions(&mut self, model: &str, epsilon: f64, geometry: Geometry) {
        self.line(format_args!("collision.model = '{model}'\ncollision.epsilon = {epsilon:e}"));
        if model == "boltzmann" {
            return self.line(format_args!("velocity.dimensions = 2"));
        }
        if model != "linearized-bgk" {
            let frequency = self.random.pick(&FREQUENCIES);
            self.line(format_args!("collision.frequency = '{frequency}'"));
        }
        if self.has_shear {
            self.line(format_args!("velocity.dimensions = 2"));
        } else if geometry == Geometry::Line && (model == "es-bgk" || self.random.chance(0.7)) {
            self.line(format_args!("velocity.reduced = 2"));
        }
    }

    /// A value near `mean`: constant, or an oscillation, a ramp, a jump or a pulse in time.
    fn signal(&mut self, mean: f64, multiple: f64) -> String {
        let frequency = self.random.log_uniform(3.0, 30.0) / self.end;
        let onset = self.random.uniform(0.2, 0.6) * self.end;
        let shape = match self.random.uniform(0.0, 7.0) as u32 {
            0..=1 => "1".into(),
            2 => format!("sin({frequency:e}*t)"),
            3 => format!("sin({frequency:e}*t)^2"),
            4 => format!("tanh({frequency:e}*t)"),
            5 => format!("(t > {onset:e})"),
            _ => format!("exp(-({frequency:e}*(t - {onset:e}))^2)"),
        };
        let size = self.size(multiple);
        if mean == 0.0 { format!("'{size:e}*{shape}'") } else { format!("'{mean}*exp({size:e}*{shape})'") }
    }

    /// Both ends of an axis. Returns whether they drive the gas.
    fn ends(&mut self, axis: &str, allows_vacuum: bool) -> bool {
        if self.random.chance(0.25) {
            self.line(format_args!("boundary.{axis} = 'periodic'"));
            return false;
        }
        let drives = ["lower", "upper"].map(|end| {
            let side = self.side(axis, allows_vacuum);
            self.line(format_args!("boundary.{axis}_{end} = {side}"));
            side.contains("exp")
        });
        drives.contains(&true)
    }

    fn side(&mut self, axis: &str, allows_vacuum: bool) -> String {
        let temperature = self.signal(1.0, 0.5);
        match self.random.uniform(0.0, 12.0) as u32 {
            0..=1 => "'outflow'".into(),
            2..=3 if !self.has_shear => "'specular'".into(),
            2..=7 if self.has_shear => {
                format!("{{ type = 'wall', T = {temperature}, uy = {} }}", self.signal(0.0, 1.0))
            }
            4..=5 => format!("{{ type = 'wall', T = {temperature} }}"),
            6 => format!("{{ type = 'wall', T = {temperature}, accommodation = 0.5 }}"),
            7 => "{ type = 'wall', T = 'adiabatic' }".into(),
            8 if allows_vacuum && self.random.chance(0.5) => "'vacuum'".into(),
            8..=9 => format!("{{ type = 'pressure', p = {}, T = 1 }}", self.signal(1.0, 0.5)),
            _ => {
                let [rho, u] = [self.signal(1.0, 1.0), self.signal(0.0, 0.5)];
                format!("{{ type = 'inflow', rho = {rho}, u{axis} = {u}, T = {temperature} }}")
            }
        }
    }

    fn second_axis(&mut self, geometry: Geometry) {
        self.line(format_args!("space.y = {{ from = 0, to = 0.6, cells = 6 }}"));
        if geometry == Geometry::Tube {
            let side = self.side("y", false);
            return self.line(format_args!("space.geometry = 'axisymmetric'\nboundary.y_upper = {side}"));
        }
        self.ends("y", false);
        if self.random.chance(0.3) {
            let temperature = self.signal(1.0, 0.5);
            self.line(format_args!(
                "body.rod = {{ solid = '(x - 0.5)^2 + (y - 0.3)^2 < 0.03', T = {temperature} }}"
            ));
        }
    }

    fn initial(&mut self, is_driven: bool, geometry: Geometry) {
        let shapes =
            ["sin(2*pi*x)", "(2*(x < 0.5) - 1)", "(2*(abs(x - 0.45) < 0.2) - 1)", "exp(-50*(x - 0.4)^2)"];
        let shape = if is_driven && self.random.chance(0.5) { "0" } else { self.random.pick(&shapes) };
        let across = if geometry.has_second_axis() { "*cos(4*y)" } else { "" };
        let [rho, u, temperature] = [1.0, 1.0, 0.5].map(|multiple| self.size(multiple));
        self.line(format_args!("initial.rho = 'exp({rho:e}*{shape}{across})'"));
        self.line(format_args!("initial.ux = '{u:e}*{shape}{across}'"));
        if self.has_shear {
            let shear = self.size(1.0);
            self.line(format_args!("initial.uy = '{shear:e}*{shape}'"));
        }
        self.line(format_args!("initial.T = 'exp({temperature:e}*{shape})'"));
    }
}
