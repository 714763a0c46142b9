//! Typed values back to TOML.

use crate::names::{AXES, COMPONENTS};
use crate::{Boundary, Case, Expression, Initial, Step, Thermal, VelocityAxis};

/// One line of a case file.
#[derive(PartialEq)]
pub(crate) struct Setting {
    pub table: &'static str,
    pub key: String,
    pub value: String,
}

type Pairs = Vec<(&'static str, String)>;

pub(crate) fn document(case: &Case) -> String {
    let settings = settings(case);
    let tables = settings.chunk_by(|a, b| a.table == b.table).map(|table| {
        let lines = table.iter().map(|Setting { key, value, .. }| format!("{key} = {value}\n"));
        format!("[{}]\n{}", table[0].table, lines.collect::<String>())
    });
    tables.collect::<Vec<_>>().join("\n")
}

pub(crate) fn settings(case: &Case) -> Vec<Setting> {
    let resolved = case.velocity_dimensions();
    let mut settings = Vec::new();
    let mut set = |table, key: &str, value| settings.push(Setting { table, key: key.into(), value });

    for (name, axis) in AXES.iter().zip(&case.space.axes) {
        let pairs =
            vec![("from", number(axis.from)), ("to", number(axis.to)), ("cells", axis.cells.to_string())];
        set("space", name, inline(pairs));
    }
    set("space", "scheme", quoted(case.space.scheme.name()));

    for (name, axis) in AXES.iter().zip(&case.velocity.axes) {
        set("velocity", name, velocity_axis(axis));
    }
    set("velocity", "reduced", case.velocity.reduced.to_string());

    let collision = &case.collision;
    set("collision", "model", quoted(collision.model.name()));
    if collision.epsilon.is_finite() {
        set("collision", "epsilon", number(collision.epsilon));
    }
    set("collision", "frequency", expression(&collision.frequency));
    set("collision", "equilibrium", quoted(collision.equilibrium.name()));
    if collision.model.has_prandtl() {
        set("collision", "prandtl", number(collision.prandtl));
    }

    for (key, value) in initial(case) {
        set("initial", key, value);
    }

    for (name, [lower, upper]) in AXES.iter().zip(&case.boundary) {
        let (lower, upper) = (boundary(lower, resolved), boundary(upper, resolved));
        if lower == upper {
            set("boundary", name, lower);
        } else {
            set("boundary", &format!("{name}_lower"), lower);
            set("boundary", &format!("{name}_upper"), upper);
        }
    }

    for (name, &component) in AXES.iter().zip(&case.force).take(resolved) {
        set("force", name, number(component));
    }

    let (time, output) = (&case.time, &case.output);
    set("time", "end", number(time.end));
    set("time", "method", quoted(time.method.name()));
    if let Some(step @ (Step::Size(value) | Step::Cfl(value))) = time.step {
        set("time", step.name(), number(value));
    }
    let times = output.every.is_none().then(|| list(output.times.iter().copied().map(number)));
    for (table, key, value) in [
        ("time", "inner_step", time.inner_step.map(number)),
        ("time", "k", time.k.map(|k| k.to_string())),
        ("time", "corrected", time.corrected.map(|flag| flag.to_string())),
        ("time", "steady", time.steady.map(number)),
        ("output", "times", times),
        ("output", "every", output.every.map(number)),
        ("output", "checkpoint_every", output.checkpoint_every.map(|steps| steps.to_string())),
    ] {
        if let Some(value) = value {
            set(table, key, value);
        }
    }
    set("output", "formats", list(output.formats.iter().map(|format| quoted(format.name()))));
    set("output", "distribution", output.distribution.to_string());
    let point = |point: &[f64; 3]| list(point.iter().take(case.space.axes.len()).copied().map(number));
    set("output", "probes", list(output.probes.iter().map(point)));
    settings
}

fn velocity_axis(axis: &VelocityAxis) -> String {
    let nodes = ("nodes", axis.nodes().to_string());
    inline(match *axis {
        VelocityAxis::Midpoint { from, to, .. } => vec![("from", number(from)), ("to", number(to)), nodes],
        VelocityAxis::GaussHermite { u, temperature, .. }
        | VelocityAxis::HalfRangeHermite { u, temperature, .. } => {
            vec![("rule", quoted(axis.name())), nodes, ("u", number(u)), ("T", number(temperature))]
        }
    })
}

fn initial(case: &Case) -> Pairs {
    match &case.initial {
        Initial::Moments { rho, u, thermal } => gas(rho, u, thermal, case.velocity_dimensions()),
        Initial::Distribution { f, .. } if case.velocity.reduced == 0 => vec![("f", expression(f))],
        Initial::Distribution { f, temperature } => {
            vec![("f", expression(f)), ("T", expression(temperature))]
        }
        Initial::File(path) => {
            // The copy is saved in another folder, from which a relative path would lead elsewhere.
            let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
            vec![("file", quoted(&path.to_string_lossy()))]
        }
    }
}

fn boundary(boundary: &Boundary, resolved: usize) -> String {
    let mut pairs = vec![("type", quoted(boundary.name()))];
    match boundary {
        Boundary::Outflow | Boundary::Periodic | Boundary::Specular => return quoted(boundary.name()),
        Boundary::Inflow { rho, u, thermal } => pairs.extend(gas(rho, u, thermal, resolved)),
        Boundary::Wall { temperature, u, accommodation } => {
            pairs.push(("T", expression(temperature)));
            pairs.extend(components(u, resolved));
            pairs.push(("accommodation", number(*accommodation)));
        }
    }
    inline(pairs)
}

fn gas(rho: &Expression, u: &[Expression; 3], thermal: &Thermal, resolved: usize) -> Pairs {
    let thermal = (thermal.name(), expression(thermal.expression()));
    [vec![("rho", expression(rho))], components(u, resolved), vec![thermal]].concat()
}

fn components(u: &[Expression; 3], resolved: usize) -> Pairs {
    COMPONENTS.into_iter().zip(u.iter().map(expression)).take(resolved).collect()
}

fn expression(expression: &Expression) -> String {
    match expression.as_constant().map(number) {
        Some(number) if number == expression.source() => number,
        _ => quoted(expression.source()),
    }
}

/// The shortest digits that read back to the same bits.
fn number(value: f64) -> String {
    format!("{value:?}")
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn inline(pairs: Pairs) -> String {
    let pairs: Vec<_> = pairs.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    format!("{{ {} }}", pairs.join(", "))
}
