//! The keys of an axisymmetric flow.

use rarefy_case::{Boundary, Case, CaseError, Source, split_override};
use rarefy_grid::VelocityRule;

const TUBE: &str = r#"
space = { geometry = "axisymmetric", x = { from = 0, to = 2, cells = 8 }, y = { from = 0, to = 1, cells = 6 } }
collision.epsilon = 0.1
initial = { rho = 1, T = 1 }
boundary.y = { type = "wall", uz = 0.1 }
time.end = 1
"#;
const GRID: &str = "velocity={x={from=-6,to=6,nodes=16},angle={nodes=12},speed={nodes=6,T=1.5}}";

fn split(sets: &str) -> Vec<(String, String)> {
    sets.split_whitespace().map(|set| split_override(set).unwrap()).collect()
}

fn parse(text: &str, sets: &str) -> Result<Case, CaseError> {
    Case::parse(Source { text: text.into(), ..Source::default() }, &split(sets))
}

#[test]
fn a_condition_for_both_ends_leaves_the_axis_alone() {
    let tube = parse(TUBE, "").unwrap();
    assert_eq!(tube.boundary[1].each_ref().map(Boundary::name), ["specular", "wall"]);
    assert_eq!(tube.velocity_dimensions(), 3);
    let annulus = tube.with_overrides(&split("space.y.from=0.5")).unwrap();
    assert_eq!(annulus.boundary[1].each_ref().map(Boundary::name), ["wall", "wall"]);
    assert_eq!(parse(TUBE, "boundary.y_lower=specular").unwrap(), tube);
}

#[test]
fn a_polar_grid_reads_back_and_takes_overrides() {
    let tube = parse(TUBE, GRID).unwrap();
    let saved = parse(&tube.to_toml(), "").unwrap();
    assert_eq!(saved, tube);
    let finer = saved.with_overrides(&split("velocity.angle.nodes=20 boundary.y.T=2")).unwrap();
    let expected = [VelocityRule::Angles { nodes: 20 }, VelocityRule::Speeds { nodes: 6, temperature: 1.5 }];
    assert_eq!(finer.velocity.axes[1..], expected);
    assert_eq!(finer.boundary[1][0], Boundary::Specular);
}

#[test]
fn what_an_axisymmetric_flow_cannot_have_is_refused_by_name() {
    let refusals = [
        ("space.z={from=0,to=1,cells=4}", "space.z"),
        ("space={geometry='axisymmetric',x={from=0,to=1,cells=4}}", "space.y"),
        ("space={geometry='axisymmetric',y={from=0,to=1,cells=4}}", "space.x"),
        ("space.y.from=-1", "space.y"),
        ("boundary.y=periodic", "boundary.y"),
        ("boundary.y=periodic space.y.from=0.5", "boundary.y"),
        ("boundary.y_lower=wall", "boundary.y_lower"),
        ("force.y=1", "force.y"),
        ("force.z=sin(t)", "force.z"),
        ("velocity.reduced=1", "velocity.reduced"),
        ("velocity.y={from=-6,to=6,nodes=16}", "velocity.y"),
        (&format!("{GRID} velocity.angle.nodes=14"), "velocity.angle.nodes"),
        (&format!("{GRID} space.geometry=planar"), "velocity.angle"),
    ];
    for (sets, key) in refusals {
        let error = parse(TUBE, sets).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{key} ")), "{sets}: {error}");
    }
}
