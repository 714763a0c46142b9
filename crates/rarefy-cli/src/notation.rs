//! Numbers and states as text.

use rarefy::{Case, Rarefaction, State};

const AXES: [&str; 3] = ["ux", "uy", "uz"];

/// The shortest text that reads back as the same number.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// A number to four digits.
pub(crate) fn rounded(value: f64) -> String {
    exact(format!("{value:.3e}").parse().unwrap_or(value))
}

/// A number to twelve digits, which drops the round-off of one that the user gave.
pub(crate) fn exact_enough(value: f64) -> String {
    exact(format!("{value:.11e}").parse().unwrap_or(value))
}

/// A state as `--state` takes it.
pub(crate) fn state_text(state: State) -> String {
    let moving = AXES.iter().zip(state.u).filter(|&(&name, u)| name == "ux" || u != 0.0);
    let velocity: String = moving.map(|(name, u)| format!("{name}={},", rounded(u))).collect();
    format!("rho={},{velocity}T={}", rounded(state.rho), rounded(state.temperature))
}

/// A time to six digits.
pub(crate) fn time_text(time: f64) -> String {
    format!("{:?}", format!("{time:.5e}").parse().unwrap_or(time))
}

/// The lines on a real gas.
pub(crate) fn gas_lines(gas: &Rarefaction) -> [(&'static str, String); 2] {
    let Rarefaction { model, length_of, .. } = gas;
    let name = gas.gas.as_deref().unwrap_or("your own");
    let [gamma, prandtl, viscosity, temperature, pressure] =
        [gas.gamma, gas.prandtl, gas.viscosity, gas.temperature, gas.pressure].map(rounded);
    let [path, length, knudsen, delta] =
        [gas.mean_free_path, gas.length, gas.knudsen, gas.delta].map(rounded);
    let constants = format!("γ = {gamma}, Pr = {prandtl} and μ = {viscosity} Pa s at {temperature} K");
    [
        ("gas", format!("{name}, by the model {model}, with {constants}")),
        (
            "regime",
            format!(
                "the mean free path is {path} m at {pressure} Pa, so Kn = {knudsen} and δ = {delta} for {length_of}, {length} m"
            ),
        ),
    ]
}

/// What `--state` gives of a gas.
#[derive(Clone, Copy, Default)]
pub(crate) struct GivenState {
    rho: Option<f64>,
    u: [Option<f64>; 3],
    temperature: Option<f64>,
    pressure: Option<f64>,
}

impl GivenState {
    /// Reads `rho=1,ux=0,T=1`. `p` may take the place of `rho` or `T`.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let mut state = Self::default();
        for pair in text.split(',') {
            let (name, value) = pair.split_once('=').ok_or("write name=value pairs, as in rho=1,ux=0,T=1")?;
            let name = name.trim();
            let slot = match (name, AXES.iter().position(|&axis| axis == name)) {
                ("rho", _) => &mut state.rho,
                ("T", _) => &mut state.temperature,
                ("p", _) => &mut state.pressure,
                (_, Some(d)) => &mut state.u[d],
                _ => return Err(format!("`{name}` is not one of rho, ux, uy, uz, T and p")),
            };
            if slot.is_some() {
                return Err(format!("{name} is given twice; keep one"));
            }
            *slot =
                Some(value.trim().parse().map_err(|_| format!("{name} must be a number, not `{value}`"))?);
        }
        state.check_pressure().map(|()| state)
    }

    fn check_pressure(self) -> Result<(), String> {
        let Some(pressure) = self.pressure else { return Ok(()) };
        let known = match (self.rho, self.temperature) {
            (Some(rho), None) => ("rho", rho),
            (None, Some(temperature)) => ("T", temperature),
            (Some(_), Some(_)) => return Err("rho, p and T are all given; keep two, since p = ρT".into()),
            (None, None) => return Err("p alone is not one of the ways to give a gas; add rho or T".into()),
        };
        match [("p", pressure), known].into_iter().find(|(_, value)| !(*value > 0.0 && value.is_finite())) {
            Some((name, value)) => {
                Err(format!("the state has {name} = {}; make it positive and finite", rounded(value)))
            }
            None => Ok(()),
        }
    }

    /// The whole state. A ρ or T that is left out is 1, or in SI units that of the state which is `planned` for.
    pub(crate) fn whole(self, case: &Case, planned: State) -> State {
        let usual = if case.is_in_si_units() { planned } else { State::new(1.0, [0.0; 3], 1.0) };
        let derived = |known: Option<f64>| Some(self.pressure? / (known? * case.gas_constant()));
        State::new(
            self.rho.or(derived(self.temperature)).unwrap_or(usual.rho),
            self.u.map(Option::unwrap_or_default),
            self.temperature.or(derived(self.rho)).unwrap_or(usual.temperature),
        )
    }
}

/// Numbers of cells or nodes, as "24 × 18".
pub(crate) fn counts(along_axes: &[usize]) -> String {
    along_axes.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}

/// A share as a percentage with two digits.
pub(crate) fn percentage(share: f64) -> String {
    format!("{}%", format!("{:.1e}", 100.0 * share).parse().unwrap_or(f64::NAN))
}

/// Keys with their values, as "a = 1, b = 2".
pub(crate) fn settings_text(keys: &[String], values: &[String]) -> String {
    keys.iter().zip(values).map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", ")
}
