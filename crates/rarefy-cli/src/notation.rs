//! Numbers and states as text.

use rarefy::State;

const AXES: [&str; 3] = ["ux", "uy", "uz"];

/// The shortest text that reads back as the same number.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// A number to four digits.
pub(crate) fn rounded(value: f64) -> String {
    exact(format!("{value:.3e}").parse().unwrap_or(value))
}

/// A state as `--state` takes it.
pub(crate) fn state_text(state: State) -> String {
    let moving = AXES.iter().zip(state.u).filter(|&(&name, u)| name == "ux" || u != 0.0);
    let velocity: String = moving.map(|(name, u)| format!("{name}={},", rounded(u))).collect();
    format!("rho={},{velocity}T={}", rounded(state.rho), rounded(state.temperature))
}

/// Reads `rho=1,ux=0,T=1`. What is left out keeps these values.
pub(crate) fn parse_state(text: &str) -> Result<State, String> {
    let (mut state, mut seen) = (State::new(1.0, [0.0; 3], 1.0), Vec::new());
    for pair in text.split(',') {
        let (name, value) = pair.split_once('=').ok_or("write name=value pairs, as in rho=1,ux=0,T=1")?;
        let name = name.trim();
        let slot = match (name, AXES.iter().position(|&axis| axis == name)) {
            ("rho", _) => &mut state.rho,
            ("T", _) => &mut state.temperature,
            (_, Some(d)) => &mut state.u[d],
            _ => return Err(format!("`{name}` is not one of rho, ux, uy, uz and T")),
        };
        if seen.contains(&name) {
            return Err(format!("{name} is given twice; keep one"));
        }
        seen.push(name);
        *slot = value.trim().parse().map_err(|_| format!("{name} must be a number, not `{value}`"))?;
    }
    Ok(state)
}
