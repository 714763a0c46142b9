//! Random flows with physical keys only. Speeds and gravity are held to Reynolds and Rayleigh numbers that allow a
//! steady state.

use rarefy::Case;

use super::draft::{Draft, Uniform, Units};
use crate::Result;
use crate::checks::random_flows::Random;

/// A kind of flow: its weight, its least ε, the chance that it is axisymmetric, and how it is written.
type Kind = (usize, f64, f64, fn(&mut Draft));

const KINDS: [Kind; 14] = [
    (24, 1e-5, 0.0, gap),
    (10, 1e-5, 1.0, annulus),
    (14, 1e-5, 0.0, cavity),
    (12, 1e-5, 0.0, duct),
    (8, 1e-5, 1.0, duct),
    (4, 1e-5, 1.0, |draft| throat(draft, "abs(X - 2) < 0.3 and Y > 0.45")),
    (4, 1e-5, 1.0, |draft| throat(draft, "Y > 0.4 + 0.2*(X - 1.5)^2")),
    (12, 1e-5, 0.2, subsonic),
    (12, 3e-3, 0.2, supersonic),
    (3, 1e-3, 0.0, drag_pump),
    (5, 3e-3, 0.5, jet),
    (4, 1e-3, 1.0, wire),
    (6, 1e-5, 0.0, furnace),
    (1, 1e-5, 1.0, furnace),
];
const NEAR_WALLS: [&str; 2] = ["", "0.1 + S*(1 - S)"];

/// A flow, with what it takes to judge it.
pub(super) struct Flow {
    /// All but `[initial]` and `[time]`.
    text: String,
    pub(super) is_open: bool,
    pub(super) epsilon: f64,
    pub(super) units: Units,
    pub(super) initial: Uniform,
    /// Some flows also have a poor guess. In a closed one it has the same mass.
    pub(super) poor_guess: Option<Uniform>,
    pub(super) force: [f64; 2],
    /// The results that work is done against, each with its factor.
    pub(super) work: Vec<(String, f64)>,
}

impl Flow {
    pub(super) fn draw(random: &mut Random) -> Self {
        let kinds: Vec<_> = KINDS.into_iter().flat_map(|kind| vec![kind; kind.0]).collect();
        let (_, least_epsilon, roundness, write) = random.pick(&kinds);
        let is_round = random.chance(roundness);
        let mut draft = Draft::new(random, least_epsilon, is_round);
        write(&mut draft);
        let Draft { text, epsilon, units, initial, force, work, .. } = draft;

        let is_open = text.contains("'inflow'") || text.contains("'pressure'");
        let temperature = random.log_uniform(0.1, 10.0);
        let p = if is_open { random.log_uniform(1e-3, 100.0) } else { temperature };
        let ux = random.pick(&[0.0, 0.0, -1.0, 1.0]);
        let poor_guess = random.chance(0.2).then_some(Uniform { p, temperature, ux });
        Self { text, is_open, epsilon, units, initial, poor_guess, force, work }
    }

    pub(super) fn text_from(&self, guess: Uniform) -> String {
        format!("{}initial = {{ {} }}\ntime.method = 'steady'\n", self.text, guess.text(self.units))
    }

    pub(super) fn case_from(&self, guess: Uniform) -> Result<Case> {
        Ok(Case::from_toml(&self.text_from(guess))?)
    }
}

/// The temperature and the speed of a wall that is hot, slides, or both, and the temperature of the other walls.
fn drive(draft: &mut Draft, hottest: f64) -> (f64, f64, Option<f64>) {
    let random = &mut *draft.random;
    let (ratio, speed) = (random.log_uniform(1.01, hottest), random.log_uniform(1e-3, 2.0));
    let at_rest = ratio.powf(random.pick(&[1.0, -0.5]));
    let (ratio, speed) = random.pick(&[(at_rest, 0.0), (1.0, speed), (ratio, speed)]);
    (ratio, speed, Some(1.0).filter(|_| speed == 0.0 || random.chance(0.75)))
}

fn gap(draft: &mut Draft) {
    let (ratio, speed, other) = drive(draft, 10.0);
    draft.axis("x", [0.0, 1.0], &[16, 24, 32, 64], &NEAR_WALLS);
    draft.wall("x_lower", other);
    draft.sliding_wall("x_upper", ratio, ("y", speed), 0.0);
    if draft.random.chance(0.35) {
        let forces = [(0, -draft.random.log_uniform(0.01, 3.0)), (1, draft.slow([0.01, 0.3], 3.0))];
        let (axis, acceleration) = draft.random.pick(&forces);
        draft.push(axis, acceleration);
    }
}

fn annulus(draft: &mut Draft) {
    let (ratio, speed, other) = drive(draft, 10.0);
    let inner = draft.random.pick(&[0.1, 1.0, 5.0]);
    draft.axis("x", [0.0, 1.0], &[1], &[""]);
    draft.axis("y", [inner, inner + 1.0], &[16, 24, 32], &["", "S"]);
    let axis = draft.random.pick(&["x", "z", "z"]);
    draft.sliding_wall("y_lower", ratio, (axis, speed.min(1.0)), inner);
    draft.wall("y_upper", other);
}

fn cavity(draft: &mut Draft) {
    let (ratio, speed, other) = drive(draft, 3.0);
    let spacing = draft.random.pick(&NEAR_WALLS);
    ["x", "y"].into_iter().for_each(|axis| draft.axis(axis, [0.0, 1.0], &[12, 16, 24], &[spacing]));
    draft.wall("x", other);
    draft.wall("y_lower", Some(1.0));
    draft.sliding_wall("y_upper", ratio, ("x", speed.min(1.0).min(400.0 * draft.epsilon)), 0.0);
    if draft.random.chance(0.2) {
        let gravity = draft.random.log_uniform(0.01, 1.0).min(1e4 * draft.epsilon.powi(2));
        draft.push(0, -gravity);
    }
}

/// Half a channel or a tube.
fn duct(draft: &mut Draft) {
    let length = draft.random.pick(&[2.0, 5.0, 20.0]);
    passage(draft, length, &["", "1.5 - S"]);
}

/// An orifice or a nozzle in a tube.
fn throat(draft: &mut Draft, solid: &str) {
    passage(draft, 4.0, &[""]);
    let body = format!("{{ solid = {}, {} }}", draft.formula(solid), draft.surface(Some(1.0)));
    draft.add("body.throat", &body);
}

/// Between two pressures, or into a vacuum.
fn passage(draft: &mut Draft, length: f64, spacings: &[&str]) {
    let drop = draft.random.log_uniform(0.01, 0.9).min(300.0 * length * draft.epsilon.powi(2));
    draft.axis("x", [0.0, length], &[16, 24], &[""]);
    draft.axis("y", [0.0, 1.0], &[8, 12], spacings);
    let inlet = draft.random.pick(&["pressure", "inflow"]);
    draft.opening("x_lower", inlet, Uniform::REST);
    if draft.epsilon > 2e-3 && draft.random.chance(0.4) {
        draft.add("boundary.x_upper", "'vacuum'");
    } else {
        let pressure = (1.0 - drop) * draft.units.pressure;
        draft.add("boundary.x_upper", &format!("{{ type = 'pressure', p = {pressure:e} }}"));
    }
    draft.wall("y_upper", Some(1.0));
    draft.halve();
}

/// A wall that drags the gas out of a dead end.
fn drag_pump(draft: &mut Draft) {
    draft.axis("x", [0.0, 20.0], &[16, 24], &[""]);
    draft.axis("y", [0.0, 1.0], &[4, 8], &[""]);
    let speed = draft.random.uniform(0.05, 0.6);
    draft.wall("x_lower", Some(1.0));
    draft.opening("x_upper", "pressure", Uniform::REST);
    draft.sliding_wall("y_lower", 1.0, ("x", speed), 0.0);
    draft.wall("y_upper", Some(1.0));
}

fn subsonic(draft: &mut Draft) {
    let speed = draft.slow([0.01, 0.9], 40.0);
    stream(draft, speed);
}

fn supersonic(draft: &mut Draft) {
    let speed = draft.random.uniform(1.6, 5.0);
    stream(draft, speed);
}

/// Half a body on a mirror or on the axis, so that it sheds no vortices.
fn stream(draft: &mut Draft, speed: f64) {
    draft.axis("x", [-2.5, 3.5], &[24, 32], &["sqrt(0.3 + S^2)", "sqrt(1 + S^2)"]);
    draft.axis("y", [0.0, 3.0], &[12, 16], &["0.3 + S", "sqrt(1 + S^2)"]);
    draft.initial.ux = speed;
    ["x", "y_upper"].into_iter().for_each(|side| draft.opening(side, "inflow", draft.initial));
    draft.halve();

    let (a, h) = (draft.random.uniform(0.4, 0.6), draft.random.uniform(0.3, 0.6));
    let block = |a: f64, h: f64| vec![[-a, 0.0], [a, 0.0], [a, h], [-a, h]];
    let wedge = |tip: f64| vec![[-a, 0.0], [a, 0.0], [tip, h]];
    let outlines = [wedge(a), wedge(0.0), block(a, h), block(0.06, h), block(1.0, 0.05)];
    let shape = if draft.random.chance(2.0 / 3.0) {
        format!("points = {:?}, scale = {:e}", draft.random.pick(&outlines.each_ref()), draft.units.length)
    } else {
        format!("solid = {}", draft.formula("X^2 + Y^2 < 0.25"))
    };
    let temperature = draft.random.pick(&[Some(1.0), Some(0.5), Some(2.0), None]);
    let surface = if draft.random.chance(0.8) {
        draft.surface(temperature)
    } else {
        "T = 'adiabatic', accommodation = 0".into()
    };
    draft.add("body.b", &format!("{{ {shape}, {surface} }}"));
}

/// From a vessel through a slit or an orifice, into a vacuum or a thin gas.
fn jet(draft: &mut Draft) {
    draft.axis("x", [-2.0, 4.0], &[18, 24], &["sqrt(0.5 + S^2)"]);
    draft.axis("y", [0.0, 3.0], &[10, 14], &["sqrt(0.5 + (S - 0.5)^2)"]);
    let inlet = draft.random.pick(&["pressure", "inflow"]);
    draft.opening("x_lower", inlet, Uniform::REST);
    let is_vacuum = draft.random.chance(2.0 / 3.0);
    for side in ["x_upper", "y_upper"] {
        if is_vacuum {
            draft.add(&format!("boundary.{side}"), "'vacuum'");
        } else {
            draft.opening(side, "inflow", Uniform { p: 0.1, ..Uniform::REST });
        }
    }
    draft.halve();
    let back = -draft.random.pick(&[0.05, 0.4]);
    let points = [[back, 0.6], [0.0, 0.6], [0.0, 4.0], [-3.0, 4.0], [-3.0, 2.6], [back, 2.6]];
    let surface = draft.surface(Some(1.0));
    draft.add(
        "body.plate",
        &format!("{{ points = {points:?}, scale = {:e}, {surface} }}", draft.units.length),
    );
}

/// A hot wire in a tube that is up to 10,000 times as wide.
fn wire(draft: &mut Draft) {
    let radius = draft.random.log_uniform(1e-4, 1e-2);
    draft.axis("x", [0.0, 1.0], &[1], &[""]);
    draft.axis("y", [radius, 1.0], &[32, 48], &["S"]);
    let temperature = draft.random.log_uniform(1.05, 5.0);
    draft.wall("y_lower", Some(temperature));
    draft.wall("y_upper", Some(1.0));
}

/// Two walls whose temperatures differ 20 times, or one that is 20 times as hot as the gas.
fn furnace(draft: &mut Draft) {
    let pairs = [(1.0, Some(20.0)), (20.0, Some(1.0)), (0.2, Some(4.0)), (0.05, Some(1.0)), (20.0, None)];
    let (lower, upper) = draft.random.pick(&pairs);
    let axis = if draft.is_round {
        draft.axis("x", [0.0, 1.0], &[1], &[""]);
        draft.axis("y", [1.0, 2.0], &[16, 32], &[""]);
        "y"
    } else {
        draft.axis("x", [0.0, 1.0], &[16, 32, 64], &NEAR_WALLS);
        "x"
    };
    draft.wall(&format!("{axis}_lower"), Some(lower));
    draft.wall(&format!("{axis}_upper"), upper);
}
