//! The documented interface, against closed forms.

use std::panic::catch_unwind;

use rarefy_grid::{Distribution, Gas, Side, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};

fn plane() -> SpaceGrid {
    SpaceGrid::new(vec![SpaceAxis::uniform(-1.0, 2.0, 3), SpaceAxis::uniform(0.0, 1.0, 4)])
}

#[test]
fn cells_know_their_place_and_fill_the_box() {
    let space = plane();
    assert_eq!(space.centre([2, 1, 0]), [1.5, 0.375, 0.0]);
    assert_eq!(space.cell_at([1.01, 0.49, 0.0]), [2, 1, 0]);
    assert_eq!(space.cell_at([-5.0, 5.0, 0.0]), [0, 3, 0]);
    assert_eq!([0, 3].map(|cell| space.axes()[0].face(cell)), [-1.0, 2.0]);
    let volume: f64 = space.centres().map(|centre| space.volume(space.cell_at(centre))).sum();
    assert!((volume - 3.0).abs() < 1e-15);
}

#[test]
fn a_maxwellian_has_its_own_moments_on_every_rule() {
    let gas = |[x, y, _]: [f64; 3]| Gas { rho: 2.0 + x, u: [0.1, 0.2 * y, 0.0], temperature: 1.1 };
    for axis in [
        VelocityAxis::midpoint(-9.0, 9.0, 27),
        VelocityAxis::gauss_hermite(20, 0.0, 1.0),
        VelocityAxis::half_range_hermite(32, 0.0, 1.0),
        VelocityAxis::gauss_hermite(256, 0.0, 1.0),
        VelocityAxis::half_range_hermite(256, 0.0, 1.0),
    ] {
        let velocity = VelocityGrid::new(&[axis.clone(), axis], 1);
        let moments = Distribution::maxwellian(&plane(), &velocity, gas).moments()[[2, 1]];
        let found = [moments.gas.rho, moments.gas.u[1], moments.gas.temperature, moments.pressure[0][0]];
        for (found, exact) in found.into_iter().zip([3.5, 0.075, 1.1, 3.85]) {
            assert!((found - exact).abs() < 1e-11, "{found} against {exact}");
        }
    }
}

#[test]
fn views_are_indexed_by_cell_then_node_then_component() {
    let axes = [VelocityAxis::midpoint(0.0, 5.0, 5), VelocityAxis::midpoint(0.0, 3.0, 3)];
    let mut f = Distribution::zeros(&plane(), &VelocityGrid::new(&axes, 1));
    assert_eq!(f.masses().shape(), [3, 4, 5, 3, 2]);
    f.masses_mut()[[1, 2, 4, 1, 0]] = 2.0;
    f.masses_mut()[[1, 2, 4, 1, 1]] = 6.0;
    // One beam has no spread, so all its heat is the energy 6 = (3/2)ρT of the reduced dimension.
    assert_eq!(f.moments()[[1, 2]].gas, Gas { rho: 2.0, u: [4.5, 1.5, 0.0], temperature: 2.0 });
}

#[test]
#[should_panic(expected = "even number")]
fn a_half_range_rule_refuses_an_odd_count() {
    VelocityAxis::half_range_hermite(7, 0.0, 1.0);
}

#[test]
fn axes_that_would_not_be_finite_are_refused() {
    assert!(catch_unwind(|| SpaceAxis::uniform(0.0, f64::INFINITY, 2)).is_err());
    assert!(catch_unwind(|| VelocityAxis::midpoint(f64::MIN, f64::MAX, 2)).is_err());
    assert!(catch_unwind(|| VelocityAxis::gauss_hermite(400, 0.0, 1.0)).is_err());
    assert!(catch_unwind(|| VelocityAxis::half_range_hermite(1000, 0.0, 1.0)).is_err());
    assert!(catch_unwind(|| VelocityAxis::gauss_hermite(4, f64::NAN, 1.0)).is_err());
    assert!(catch_unwind(|| VelocityAxis::gauss_hermite(4, 0.0, f64::INFINITY)).is_err());

    let mut emptied = SpaceAxis::uniform(0.0, 1.0, 2);
    emptied.cells = 0;
    assert!(catch_unwind(|| SpaceGrid::new(vec![emptied])).is_err());
}

#[test]
fn a_maxwellian_needs_a_vacuum_or_a_gas_that_moves_along_the_velocity_axes() {
    let is_accepted = |gas: Gas| {
        let velocity = || VelocityGrid::new(&[VelocityAxis::midpoint(-8.0, 8.0, 16)], 2);
        catch_unwind(|| Distribution::maxwellian(&plane(), &velocity(), |_| gas)).is_ok()
    };
    assert!(is_accepted(Gas { rho: 0.0, ..Gas::UNIT }));
    assert!(!is_accepted(Gas { rho: -1.0, ..Gas::UNIT }));
    assert!(!is_accepted(Gas { temperature: -1.0, ..Gas::UNIT }));
    assert!(!is_accepted(Gas { u: [f64::NAN, 0.0, 0.0], ..Gas::UNIT }));
    assert!(!is_accepted(Gas { u: [0.0, 1.0, 0.0], ..Gas::UNIT }));
}

#[test]
fn the_faces_of_a_side_are_in_the_order_of_their_cells() {
    let top: Vec<[f64; 3]> = plane().face_centres(Side { axis: 1, end: 1 }).collect();
    assert_eq!(top, [[-0.5, 1.0, 0.0], [0.5, 1.0, 0.0], [1.5, 1.0, 0.0]]);
}
