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
