//! Arrays in and out of the finite-volume solver.

use rarefy_euler::Boundary::Outflow;
use rarefy_euler::ndarray::{Array2, Array3, array};
use rarefy_euler::{Axis, Error, FiniteVolume, Primitive};

fn axes(shape: &[usize]) -> Vec<Axis> {
    shape.iter().map(|&cells| Axis::new(0.0, cells as f64, cells, [Outflow, Outflow])).collect()
}

/// Every cell differs, so a mix-up of the axes shows.
fn numbered([x, y, z]: [f64; 3]) -> Primitive {
    Primitive::new(1.0 + 100.0 * x.floor() + 10.0 * y.floor() + z.floor(), [1.0, 2.0, 3.0], 4.0)
}

#[test]
fn arrays_are_indexed_by_x_y_and_z_in_any_memory_order() {
    let stored = Array3::from_shape_fn((4, 3, 2), |(k, j, i)| numbered([i, j, k].map(|n| n as f64)));
    let given = FiniteVolume::from_averages(2.0, axes(&[2, 3, 4]), [0.0; 3], stored.t()).unwrap();
    assert_eq!(given.conserved().shape(), [2, 3, 4, 5]);
    let last_cell = [0, 1, 2, 3, 4].map(|quantity| given.conserved()[[1, 2, 3, quantity]]);
    assert_eq!(last_cell, [124.0, 124.0, 248.0, 372.0, 872.0]);
    assert_eq!(given.averages_array().map(Primitive::rho), stored.t().map(Primitive::rho).into_dyn());
    assert!(given.centres_array().iter().eq(&given.centres()));

    let sampled = FiniteVolume::new(2.0, axes(&[2, 3, 4]), [0.0; 3], numbered).unwrap();
    assert!((&sampled.conserved() - &given.conserved()).iter().all(|difference| difference.abs() < 1e-11));
}

#[test]
fn an_array_of_another_shape_or_without_a_gas_is_refused() {
    let refusal = |shape: &[usize], p| {
        let averages = Array2::from_elem((2, 3), Primitive::new(1.0, [0.0; 3], p));
        FiniteVolume::from_averages(1.4, axes(shape), [0.0; 3], averages.view()).unwrap_err()
    };
    for shape in [&[3, 2][..], &[6], &[2, 3, 1], &[]] {
        assert!(matches!(refusal(shape, 1.0), Error::Mesh(_)), "{shape:?}");
    }
    assert!(matches!(refusal(&[2, 3], -1.0), Error::NotAGas { .. }));
}

#[test]
fn an_axis_gives_its_cell_centres() {
    assert_eq!(Axis::new(-1.0, 1.0, 4, [Outflow, Outflow]).centres(), array![-0.75, -0.25, 0.25, 0.75]);
}
