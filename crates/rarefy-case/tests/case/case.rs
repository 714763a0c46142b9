//! Reading, overriding and writing whole cases.

use miette::Diagnostic;
use rarefy_case::*;
use rarefy_grid::VelocityRule;
use rarefy_time::MethodName;
use rarefy_transport::Scheme;

const SOD: &str = r#"[space]
x = { from = 0, to = 1, cells = 1e2 }
[velocity]
x = { from = -8, to = 8, nodes = 80 }
[collision]
epsilon = 1e-5
[initial]
rho = "if(x < 0.5, 1, 0.125)"
T = "if(x < 0.5, 1, 0.25)"
[time]
end = 0.15
method = "PRK4"
step = 0.004
inner_step = 1e-5
k = 2
[output]
times = [0.1, 0.05, 0.1, 0.3]
"#;

fn split(sets: &str) -> Vec<(String, String)> {
    sets.split_whitespace().map(|set| split_override(set).unwrap()).collect()
}

fn parse(text: &str, sets: &str) -> Result<Case, CaseError> {
    Case::parse(Source { name: "sod.toml".into(), text: text.into(), folder: "cases".into() }, &split(sets))
}

fn sod(sets: &str) -> Case {
    parse(SOD, sets).unwrap()
}

fn labelled<'a>(error: &CaseError, text: &'a str) -> &'a str {
    let label = error.labels().unwrap().next().unwrap();
    &text[label.offset()..][..label.len()]
}

#[test]
fn reads_values_and_defaults() {
    let case = sod("");
    assert_eq!(case.space.axes, [SpaceAxis::uniform(0.0, 1.0, 100)]);
    assert_eq!((case.space.scheme, case.time.method.clone()), (Scheme::Weno5, Some(MethodName::Prk4)));
    assert_eq!(case.boundary, [[Boundary::Outflow, Boundary::Outflow]]);
    assert_eq!(case.output.times, [0.05, 0.1, 0.3]);
    assert_eq!(case.output.frame_times(0.15), [0.05, 0.1]);
    assert_eq!(parse(&SOD.replace('\n', "\r\n"), "").unwrap(), case);
    assert_eq!(sod("output.every=0.05").output.frame_times(0.15), [0.0, 0.05, 0.1, 0.15]);
    assert_eq!(sod("output.probes=[0.25,0.5]").output.probes, [[0.25, 0.0, 0.0], [0.5, 0.0, 0.0]]);
}

#[test]
fn overrides_replace_their_rivals() {
    assert_eq!(sod("time.cfl=1/2 space.x.cells=400").step_size(), Some(0.00125));
    let Initial::Moments { state, .. } = sod("initial.p=2*x").initial else { panic!() };
    assert_eq!(state.theta(&[1.0], rarefy_case::Units::Scaled), 16.0);
    assert_eq!(sod("initial.file=start.csv").initial, Initial::File("cases/start.csv".into()));
    for sets in ["initial.f=exp(-vx^2) initial.T=2", "initial.T=2 initial.f=exp(-vx^2)"] {
        let case = sod(&format!("{sets} velocity.reduced=2"));
        let Initial::Distribution { temperature, .. } = case.initial else { panic!() };
        assert_eq!(temperature.as_constant(), Some(2.0));
    }
    let hermite = VelocityRule::GaussHermite { nodes: 80, u: 0.0, temperature: 1.0 };
    assert_eq!(sod("velocity.x.rule=gauss-hermite").velocity.axes, [hermite]);
}

#[test]
fn a_gas_keeps_two_of_density_pressure_and_temperature() {
    for (given, sets, expected) in [
        ("p=2,T=4", "", "p=2,T=4"),
        ("p=2,T=4", "T=5", "p=2,T=5"),
        ("p=2,T=4", "p=5", "p=5,T=4"),
        ("p=2,T=4", "rho=5", "rho=5,T=4"),
        ("p=2,T=4", "rho=5 p=6", "rho=5,p=6"),
        ("p=2,T=4", "p=6 rho=5", "rho=5,p=6"),
        ("p=2,T=4", "T=7 p=6 rho=5", "rho=5,p=6"),
        ("p=2,T=4", "p=6 T=7 rho=5", "rho=5,T=7"),
        ("rho=1,T=4", "p=5", "rho=1,p=5"),
        ("rho=1,p=2", "T=5", "rho=1,T=5"),
        ("rho=1,p=2", "rho=5", "rho=5,p=2"),
        ("rho=1,T=4", "p=5 T=6", "rho=1,T=6"),
    ] {
        for (table, opening) in [("initial", "{"), ("boundary.x_lower", "{type='inflow',")] {
            let with = |gas: &str| sod(&format!("{table}={opening}{gas}}}"));
            let sets: String = sets.split_whitespace().map(|set| format!("{table}.{set} ")).collect();
            let case = with(given).with_overrides(&split(&sets)).unwrap();
            assert_eq!(case, with(expected), "{given} and {sets}");
            assert_eq!(parse(&case.to_toml(), "").unwrap(), case);
        }
    }
}

#[test]
fn a_new_choice_drops_what_it_cannot_use() {
    let steps = |sets| (sod(sets).step_size(), sod(sets).time.k);
    assert_eq!(steps("time.method=prk2"), (Some(0.004), Some(2)));
    for sets in ["time.method=rk4", "time.method=auto", "time.method=telescopic"] {
        assert_eq!(steps(sets), (None, None));
    }
    assert_eq!(steps("time.step=0.1 time.method=imex2"), (Some(0.1), None));
    assert_eq!(steps("time.method=auto time.k=3"), (None, Some(3)));
    let shakhov = sod("collision.model=shakhov collision.prandtl=0.7");
    assert_eq!(shakhov.with_overrides(&split("collision.model=bgk")).unwrap(), sod(""));
}

#[test]
fn overrides_reach_into_boundaries() {
    let text = format!("{SOD}[boundary]\nx = 'wall'\nx_upper = {{ type = 'wall', T = 3 }}");
    let temperatures = |sets| {
        parse(&text, sets).unwrap().boundary[0].clone().map(|end| match end {
            Boundary::Wall { temperature, .. } => temperature?.as_constant(),
            _ => None,
        })
    };
    assert_eq!(temperatures(""), [Some(1.0), Some(3.0)]);
    assert_eq!(temperatures("boundary.x_lower.T=2"), [Some(2.0), Some(3.0)]);
    assert_eq!(temperatures("boundary.x.T=2"), [Some(2.0), Some(2.0)]);
    assert_eq!(temperatures("boundary.x=periodic"), [None, None]);
    assert_eq!(temperatures("boundary.x_upper.type=specular"), [Some(1.0), None]);
    assert_eq!(temperatures("boundary.x_lower=wall boundary.x=outflow"), [Some(1.0), None]);
}

#[test]
fn refuses_bad_values() {
    for (sets, key, words) in [
        ("space.x.cell=3", "space.x.cell", "did you mean `cells`"),
        ("time.epsilon=1", "time.epsilon", "`collision.epsilon`"),
        ("space.scheme=wenno5", "space.scheme", "`weno5`"),
        ("space.x.cells=2.5", "space.x.cells", "whole"),
        ("space.x.cells=1e30", "space.x.cells", "at most"),
        ("space.x.to=0", "space.x.to", "exceed"),
        ("space.z={from=0,to=1,cells=4}", "space.z", "`y`"),
        ("velocity.x={rule='half-range-hermite',nodes=7}", "velocity.x.nodes", "even"),
        ("collision.epsilon=nan", "collision.epsilon", "finite"),
        ("collision.epsilon.a=1", "collision.epsilon.a", "not a table"),
        ("collision.model=es-bgk", "collision.model", "2 velocity"),
        ("collision.model=es-bgk velocity.reduced=2 collision.prandtl=0.6", "collision.prandtl", "2/3"),
        ("collision.model=shakhov velocity.x.nodes=4", "collision.model", "5 nodes"),
        ("initial.rho=1+y", "initial.rho", "`y`"),
        ("initial.T=1-1", "initial.T", "positive"),
        ("initial={p=1}", "initial.rho", "or give T"),
        ("initial={T=1}", "initial.rho", "or give p"),
        ("initial={rho=1,p=1,T=1}", "initial.p", "one of the three"),
        ("initial.uy=1", "initial.uy", "velocity axis"),
        ("force.y=1", "force.y", "velocity axis"),
        ("boundary.x_lower=periodic", "boundary.x_lower", "only one"),
        ("boundary.x={type='wall',ux=1}", "boundary.x.ux", "normal"),
        ("time.k=400", "time.k", "(K + 1)δt"),
        ("time.k=2 time.method=rk4", "time.k", "no inner steps"),
        ("output.every=1e-9", "output.every", "frames"),
        ("output.probes=[[2]]", "output.probes", "outside"),
    ] {
        let error = parse(SOD, sets).unwrap_err();
        assert_eq!(error.key(), key, "{sets}");
        assert!(format!("{error} {}", error.help_text()).contains(words), "{error} {}", error.help_text());
    }
}

#[test]
fn errors_point_at_their_text() {
    let text = SOD.replace("0.125", "sine(x)");
    let error = parse(&text, "").unwrap_err();
    assert!(error.to_string().starts_with("initial.rho (sod.toml:8): unknown function"), "{error}");
    assert_eq!(labelled(&error, &text), "sine");

    let case = sod("initial.p=x").with_overrides(&split("time.end=1")).unwrap();
    assert_eq!(case.error("initial.T", "bad", "").to_string(), "initial.T (--set initial.p=x): bad");
    assert_eq!(labelled(&case.error("velocity.x.nodes", "bad", ""), SOD), "80");
    assert_eq!(case.error("force.x", "bad", "").to_string(), "force.x (sod.toml): bad");
}

#[test]
fn written_cases_read_back_exactly() {
    for sets in [
        "",
        "space.x.to=2*pi initial.uy=0 initial.ux=-0.0 time.cfl=1/3 output.every=0.1/7 time.corrected=true",
        "collision={model='none'} output.formats=[] output.probes=0.5 output.checkpoint_every=10",
        "velocity.reduced=2 initial.f=exp(-vx^2) collision.model=es-bgk time.steady=1e-300",
        "velocity.y={rule='half-range-hermite',nodes=8,T=0.3} force.y=1e-3 \
         boundary.x_lower={type='wall',uy=0.1,accommodation=0.7} boundary.x_upper={type='inflow',rho=1,p='1+x'}",
    ] {
        let case = sod(sets);
        let again = parse(&case.to_toml(), "").unwrap();
        assert_eq!(again, case);
        assert_eq!(again.to_toml(), case.to_toml());
    }
    let moved = parse(&sod("initial.file=start.csv").to_toml(), "").unwrap();
    assert_eq!(moved.initial, Initial::File(std::path::absolute("cases/start.csv").unwrap()));
}

#[test]
fn edited_fields_survive_more_overrides() {
    let mut case = sod("velocity={}");
    case.velocity.axes = vec![VelocityRule::Midpoint { from: -5.0, to: 6.0, nodes: 20 }];
    case.time.k = None;
    let refined = case.with_overrides(&split("velocity.x.nodes=40")).unwrap();
    assert_eq!(refined.velocity.axes, [VelocityRule::Midpoint { from: -5.0, to: 6.0, nodes: 40 }]);
    assert_eq!(refined.time.k, None);
}

#[test]
fn a_typo_anywhere_gives_a_case_or_an_error() {
    for at in 0..SOD.len() {
        for typo in ["", "é", "\"", "[", "{", "-", "9e99", "\r"] {
            match parse(&format!("{}{typo}{}", &SOD[..at], &SOD[at + 1..]), "") {
                Ok(case) => assert_eq!(parse(&case.to_toml(), "").unwrap(), case),
                Err(error) => assert!(error.to_string().contains("sod.toml"), "{error}"),
            }
        }
    }
}

#[test]
fn errors_point_into_edited_fields() {
    let mut case = sod("");
    case.velocity.axes = vec![VelocityRule::Midpoint { from: -5.0, to: 6.0, nodes: 2 }];
    let error = case.with_overrides(&[]).unwrap_err();
    assert_eq!(error.to_string(), "velocity.x.nodes (computed value:1): must be at least 3");
    assert_eq!(labelled(&error, "velocity.x={ from = -5.0, to = 6.0, nodes = 2 }"), "2");
}

#[test]
fn an_own_model_is_read_only_from_a_saved_case() {
    let saved = |text: String| Case::parse_saved(Source { text, ..Source::default() });
    let mut case = sod("");
    assert_eq!(saved(case.to_toml()).unwrap(), case);

    case.collision.own_model = Some("my BGK".into());
    let line = "\nmodel = \"custom\"  # needs the Rust program that defines it: \"my BGK\"\n";
    assert_eq!(case.to_toml(), sod("").to_toml().replace("\nmodel = \"bgk\"\n", line));
    assert_eq!(parse(&case.to_toml(), "").unwrap_err().message(), "unknown name `custom`");
    assert!(saved(sod("").to_toml().replace("\"bgk\"", "\"custom\"")).is_err());

    for name in ["my BGK", "", "ν = \"2\" # it's \\n\n\r\t\0\u{7f}\u{301}\\"] {
        case.collision.own_model = Some(name.into());
        let again = saved(case.to_toml()).unwrap();
        assert_eq!(again, case);
        assert_eq!(again.with_overrides(&split("time.end=1")).unwrap().collision, case.collision);
    }
}

#[test]
fn a_table_beside_the_case_is_named_until_an_override_replaces_it() {
    let mut case = sod("");
    case.initial = Initial::File("data/start.csv".into());
    case.is_table_beside = true;
    let longer = case.with_overrides(&split("time.end=1")).unwrap();
    assert_eq!(longer.initial, Initial::File(std::path::absolute("data/start.csv").unwrap()));
    assert!(longer.to_toml().contains("\nfile = \"start.csv\"\n"));
    for sets in ["initial.file=start.csv", "initial.rho=1 initial.T=1"] {
        assert!(!longer.with_overrides(&split(sets)).unwrap().is_table_beside);
    }
}

#[test]
fn single_values_are_written_as_in_the_file() {
    let case = sod("");
    assert_eq!(case.written_value("space.x").unwrap(), "{ from = 0.0, to = 1.0, cells = 100 }");
    assert_eq!(case.written_value("velocity.reduced").unwrap(), "0");
    for key in ["space.y", "space", "space.x.cells", "time.cfl", "no.such"] {
        assert_eq!(case.written_value(key), None);
    }
}
