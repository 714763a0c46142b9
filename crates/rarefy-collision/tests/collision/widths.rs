//! Every SIMD width against scalar code.

use pulp::Arch;
use rarefy_collision::{Boltzmann, Collider, Collision, Frequency, Model};
use rarefy_grid::{Buffer, Gas, VelocityAxis, VelocityGrid, VelocityRule};

#[test]
fn every_simd_width_gives_the_terms_of_scalar_code() {
    let axes = [VelocityAxis::midpoint(-7.0, 8.0, 61), VelocityAxis::midpoint(-6.0, 6.0, 11)];
    let speeds = VelocityAxis::new(VelocityRule::Speeds { nodes: 5, temperature: 1.2 });
    let models = [Model::Bgk, Model::Shakhov { prandtl: 0.7 }, Model::EsBgk { prandtl: 0.7 }];
    assert_widths_agree(VelocityGrid::new(&axes, 1), &models, 0.5);
    assert_widths_agree(VelocityGrid::polar(axes[0].clone(), 12, speeds), &models, 0.5);
    let solid = [18, 11, 14].map(|nodes| VelocityAxis::midpoint(-6.0, 6.5, nodes));
    for h in [0.0, 0.5] {
        assert_widths_agree(VelocityGrid::new(&axes, 0), &[Model::Boltzmann(Boltzmann::in_2d())], h);
        assert_widths_agree(VelocityGrid::new(&solid, 0), &[Model::Boltzmann(Boltzmann::in_3d(0.7))], h);
    }
}

fn assert_widths_agree(grid: VelocityGrid, models: &[Model], h: f64) {
    let mut f = Buffer::zeros(grid.cell_len());
    Gas::UNIT.sample(&grid, &mut f);
    f.iter_mut().enumerate().for_each(|(slot, mass)| *mass *= 1.0 + 0.3 * (slot as f64).sin());
    for model in models {
        let collision = Collision::new(model.clone(), 1.0, Frequency::constant(1.0));
        let term = |mut collider: Collider| {
            let mut term = Buffer::zeros(f.len());
            collider.collide(&grid, h, &f, &mut term);
            term
        };
        let scalar = term(Collider::new(&collision, Arch::Scalar, &grid, 1));
        let wide = [
            Collider::new(&collision, Arch::new(), &grid, 1),
            Collider::in_vectors(&collision, pulp::Scalar128b, &grid, 1),
            Collider::in_vectors(&collision, pulp::Scalar512b, &grid, 1),
        ];
        for wide in wide.map(term) {
            assert!(wide.iter().zip(scalar.iter()).all(|(a, b)| (a - b).abs() < 1e-15), "{model:?}");
        }
    }
}
