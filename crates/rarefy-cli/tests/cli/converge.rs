//! `rarefy converge`.

use crate::sandbox::Sandbox;

#[test]
fn a_study_prints_and_writes_its_orders() {
    let sandbox = Sandbox::new();
    let text = sandbox.succeeds("converge density-wave --refine space --levels 2 --set space.scheme=upwind3");
    assert!(text.contains("successive refinement") && text.contains("L∞"), "{text}");
    let file = "out/density-wave/convergence.csv";
    let errors = sandbox.column(file, "error");
    let order: f64 = sandbox.read(file).lines().last().unwrap().split(',').nth(2).unwrap().parse().unwrap();
    assert_eq!(errors.len(), 2);
    assert!((order - 3.0).abs() < 0.25 && (order - (errors[0] / errors[1]).log2()).abs() < 1e-12, "{text}");
    assert!(sandbox.is_png("out/density-wave/convergence.png"));
}

#[test]
fn bad_input_writes_nothing() {
    let sandbox = Sandbox::new();
    assert!(sandbox.fails(2, "converge sod --refine mesh").contains("space, time"));
    assert!(sandbox.fails(2, "converge sod --refine space --levels 1").contains("from 2 to 10"));
    assert!(sandbox.files(".").is_empty());
}

/// The L1 order of the judged field between the two levels of a space study.
fn space_order(text: &str) -> f64 {
    let options = rarefy::ConvergenceOptions::new(rarefy::Refine::Space).levels(2);
    let study = rarefy::converge(&rarefy::Case::from_toml(text).unwrap(), &options).unwrap();
    study.levels()[1].order(study.field()).unwrap().l1
}

#[test]
fn the_gas_around_a_hot_body_converges_beyond_first_order() {
    let order = space_order(
        r#"
        space.x = { from = 0, to = 1, cells = 10 }
        space.y = { from = 0, to = 1, cells = 10, spacing = "2 + y^2" }
        velocity.x = { rule = "half-range-hermite", nodes = 8 }
        velocity.y = { rule = "half-range-hermite", nodes = 8 }
        collision.epsilon = 0.2
        initial = { rho = 1, T = 1 }
        boundary = { x_lower = "specular", y_lower = "specular", x_upper = "wall", y_upper = "wall" }
        body.disc = { solid = "x^2 + y^2 < 0.2", T = 1.1 }
        time.steady = 1e-7
        "#,
    );
    assert!((1.3..3.0).contains(&order), "{order}");
}

#[test]
fn a_radial_wave_converges_beyond_first_order() {
    let order = space_order(
        r#"
        space.geometry = "axisymmetric"
        space.x = { from = 0, to = 1, cells = 1 }
        space.y = { from = 0, to = 1, cells = 16, spacing = "1 + y^2" }
        collision.model = "none"
        initial = { rho = "1 + 0.1*exp(-16*y^2)", T = 1 }
        boundary = { x = "periodic", y_upper = "specular" }
        time.end = 0.03
        "#,
    );
    assert!(order > 1.8, "{order}");
}
