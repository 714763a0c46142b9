//! Each model on a polar grid, against its conservation laws and its rates of relaxation.

use rarefy_collision::{Collision, Fit, Frequency, Maxwellian, Model};
use rarefy_grid::{Distribution, Gas, Moments, SpaceAxis, SpaceGrid, VelocityGrid, VelocityRule};

const PRANDTL: f64 = 0.7;
const SWIRLING: Gas = Gas { rho: 0.3, u: [1.0, 0.5, -0.8], temperature: 0.9 };

fn polar(axial: usize, angles: usize, speeds: usize) -> VelocityGrid {
    let rules = [
        VelocityRule::Midpoint { from: -9.0, to: 9.0, nodes: axial },
        VelocityRule::Angles { nodes: angles },
        VelocityRule::Speeds { nodes: speeds, temperature: 1.1 },
    ];
    VelocityGrid::of_rules(&rules, 0)
}

/// The moments of two beams, before and after a backward Euler step of length 3 with ν/ε = 1.
fn stepped(model: Model, grid: &VelocityGrid) -> [Moments; 2] {
    let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 1)]);
    let mut f = Distribution::maxwellian(&space, grid, |_| Gas::UNIT);
    f.masses_mut().scaled_add(1.0, &Distribution::maxwellian(&space, grid, |_| SWIRLING).masses());
    let before = f.moments()[[0]];
    let term = Collision::new(model, 1.0, Frequency::constant(1.0)).apply_implicit(&f, 3.0).unwrap();
    f.masses_mut().scaled_add(3.0, &term.masses());
    [before, f.moments()[[0]]]
}

fn distance(a: Gas, b: Gas) -> f64 {
    let thermal = (a.rho - b.rho).abs().max((a.temperature - b.temperature).abs());
    (0..3).map(|d| (a.u[d] - b.u[d]).abs()).fold(thermal, f64::max)
}

fn conservative_models() -> [(Model, f64); 3] {
    let prandtl = PRANDTL;
    [(Model::Bgk, 1.0), (Model::Shakhov { prandtl }, prandtl), (Model::EsBgk { prandtl }, prandtl)]
}

#[test]
fn stress_and_heat_flux_relax_at_their_own_rates() {
    for (model, prandtl) in conservative_models().into_iter().chain([(Model::SampledBgk, 1.0)]) {
        let [before, after] = stepped(model.clone(), &polar(36, 28, 14));
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            assert!((after.pressure[i][j] / before.pressure[i][j] - 0.25).abs() < 1e-8, "{model:?}");
        }
        for d in 0..3 {
            let kept = after.heat_flux[d] / before.heat_flux[d];
            assert!((kept - 1.0 / (1.0 + 3.0 * prandtl)).abs() < 1e-8, "{model:?}");
        }
    }
}

#[test]
fn a_coarse_grid_conserves() {
    for model in conservative_models().map(|(model, _)| model).into_iter().chain([Model::LinearizedBgk]) {
        let [before, after] = stepped(model.clone(), &polar(12, 8, 5));
        assert!(distance(before.gas, after.gas) < 1e-14, "{model:?}");
    }
}

/// Only a fast, cold gas between few angles correlates v_y with v_z.
#[test]
fn the_maxwellian_has_its_gas_even_where_the_angles_are_too_few() {
    let grid = polar(48, 12, 10);
    let mut maxwellian = Maxwellian::new(&grid);
    let mut cell = vec![0.0; grid.cell_len()];
    for (temperature, fit) in [(0.6, Fit::Exact), (0.05, Fit::Approximate)] {
        for step in 0..40 {
            let (sine, cosine) = (0.17 * f64::from(step)).sin_cos();
            let gas = Gas { rho: 2.0, u: [0.3, 3.0 * cosine, 3.0 * sine], temperature };
            assert_eq!(maxwellian.fit_to(&grid, gas), fit, "{gas:?}");
            maxwellian.write(&grid, &mut cell);
            assert!(distance(Moments::of(&grid, &cell).gas, gas) < 1e-13, "{gas:?}");
        }
    }
}

#[test]
fn the_factors_of_rows_and_columns_multiply_to_the_maxwellian() {
    let bins = |nodes| VelocityRule::Midpoint { from: -6.0, to: 6.0, nodes };
    for grid in [polar(20, 12, 6), VelocityGrid::of_rules(&[bins(13), bins(12), bins(11)], 0)] {
        let mut maxwellian = Maxwellian::new(&grid);
        let mut cell = vec![0.0; grid.cell_len()];
        maxwellian.fit_to(&grid, SWIRLING);
        maxwellian.write(&grid, &mut cell);
        let product: Vec<f64> =
            maxwellian.row_factors().flat_map(|row| maxwellian.factor(0).map(move |x| x * row)).collect();
        let scale = SWIRLING.rho / product.iter().sum::<f64>();
        assert_eq!(product.len(), cell.len());
        assert!(product.iter().zip(&cell).all(|(product, mass)| (scale * product - mass).abs() < 1e-8));
    }
}
