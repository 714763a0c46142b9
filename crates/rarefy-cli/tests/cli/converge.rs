//! `rarefy converge`.

use rarefy::{Case, Convergence, ConvergenceOptions, Refine};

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

fn space_study(case: &Case) -> Convergence {
    rarefy::converge(case, &ConvergenceOptions::new(Refine::Space).levels(2)).unwrap()
}

const HOT_DISC: &str = r#"
space.x = { from = 0, to = 1, cells = 10 }
space.y = { from = 0, to = 1, cells = 10, spacing = "2 + y^2" }
velocity.x = { rule = "half-range-hermite", nodes = 8 }
velocity.y = { rule = "half-range-hermite", nodes = 8 }
collision.epsilon = 0.2
initial = { rho = 1, T = 1 }
boundary = { x_lower = "specular", y_lower = "specular", x_upper = "wall", y_upper = "wall" }
body.disc = { solid = "x^2 + y^2 < 0.2", T = 1.1 }
time.steady = 1e-7
"#;

const RADIAL_WAVE: &str = r#"
space.geometry = "axisymmetric"
space.x = { from = 0, to = 1, cells = 1 }
space.y = { from = 0, to = 1, cells = 16, spacing = "1 + y^2" }
velocity = { x = { rule = "gauss-hermite", nodes = 4 }, angle.nodes = 8, speed.nodes = 4 }
collision.model = "none"
initial = { rho = "1 + 0.1*exp(-16*y^2)", T = 1 }
boundary = { x = "periodic", y_upper = "specular" }
time.end = 0.03
"#;

#[test]
fn the_error_around_a_body_is_near_that_of_the_mass_in_each_cell() {
    let case = Case::from_toml(HOT_DISC).unwrap();
    let finer = case.set_all([("space.x.cells", 20), ("space.y.cells", 20)]).unwrap();
    let [coarse, fine] = [&case, &finer].map(|case| rarefy::solve(case).unwrap().fields());
    let mut excess = [0.0; 100];
    for (cell, (rho, volume)) in fine["rho"].iter().zip(&fine["volume"]).enumerate() {
        let parent = cell / 40 * 10 + cell % 20 / 2;
        excess[parent] += volume * (rho - coarse["rho"][parent]);
    }
    let mean = excess.map(f64::abs).iter().sum::<f64>() / fine["volume"].iter().sum::<f64>();
    let study = space_study(&case);
    let [first, second] = [0, 1].map(|level| study.levels()[level].error("rho").unwrap().l1);
    // Means over cells differ from values at their centres in the second order.
    assert!((first / mean - 1.0).abs() < 0.4 && second < 0.6 * first, "{first} {second} {mean}");
}

#[test]
fn a_radial_wave_converges_at_second_order_or_better() {
    let order = space_study(&Case::from_toml(RADIAL_WAVE).unwrap()).levels()[1].order("rho").unwrap().l1;
    assert!(order > 1.8, "{order}");
}
