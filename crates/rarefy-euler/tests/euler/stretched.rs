//! The finite-volume solver on cells of unequal width.

use std::f64::consts::TAU;

use rarefy_euler::Boundary::{self, Outflow, Periodic, Reflecting};
use rarefy_euler::{Axis, Error, FiniteVolume, Primitive, Riemann};

/// The unit interval, with widths that vary smoothly by a factor of 4.
fn smooth(cells: usize, ends: Boundary) -> Axis {
    let faces = (0..=cells).map(|face| face as f64 / cells as f64).map(|s| s + 0.6 * (TAU * s).sin() / TAU);
    Axis::from_faces(faces.collect(), [ends.clone(), ends])
}

/// The unit interval, with widths that jump by up to a factor of 5 at every face.
fn ragged(cells: usize, ends: Boundary) -> Axis {
    let faces = (0..=cells).map(|face| (face as f64 + [0.0, -0.6, 0.4, 0.0][face % 4]) / cells as f64);
    Axis::from_faces(faces.collect(), [ends.clone(), ends])
}

fn solve(axes: Vec<Axis>, force: f64, end: f64, initial: impl FnMut([f64; 3]) -> Primitive) -> FiniteVolume {
    let mut flow = FiniteVolume::new(1.4, axes, [force, 0.0, 0.0], initial).unwrap();
    flow.advance_to(end).unwrap();
    flow
}

#[test]
fn an_oblique_wave_has_fifth_order_on_smooth_and_ragged_axes() {
    let end = 0.02;
    let rho = |phase: f64| 1.0 + 0.2 * (TAU * phase).sin();
    let error = |cells: usize| {
        let axes = vec![smooth(cells, Periodic), ragged(cells, Periodic)];
        let [x, y] = [0, 1].map(|d| axes[d].centres());
        let flow = solve(axes, 0.0, end, |[x, y, _]| Primitive::new(rho(x + y), [1.0, 0.5, 0.0], 1.0));
        let exact = |i: usize| rho(x[i / cells] + y[i % cells] - 1.5 * end);
        flow.centres().iter().enumerate().map(|(i, state)| (state.rho() - exact(i)).abs()).fold(0.0, f64::max)
    };
    let order = (error(24) / error(48)).log2();
    assert!(order > 4.6, "{order}");
}

#[test]
fn a_shock_tube_is_nearer_to_the_exact_solution_than_on_wider_cells() {
    let states = [Primitive::new(1.0, [0.0; 3], 1.0), Primitive::new(0.125, [0.0; 3], 0.1)];
    let exact = Riemann::new(1.4, states[0], states[1]).unwrap();
    let error = |axis: Axis| {
        let flow = solve(vec![axis.clone()], 0.0, 0.2, |[x, ..]| states[usize::from(x > 0.5)]);
        let found = flow.centres_array().map(Primitive::rho);
        (found - axis.centres().mapv(|x| exact.sample((x - 0.5) / 0.2).rho())).abs().mean().unwrap()
    };
    // No cell of either axis is twice as wide as the mean.
    let on_twice_the_width = error(Axis::new(0.0, 1.0, 100, [Outflow, Outflow]));
    for error in [smooth(200, Outflow), ragged(200, Outflow)].map(error) {
        assert!(error < on_twice_the_width, "{error} {on_twice_the_width}");
    }
}

#[test]
fn an_isothermal_atmosphere_stays_at_rest() {
    let speed = |cells: usize| {
        let start = |[x, ..]: [f64; 3]| Primitive::new((-3.0 * x).exp(), [0.0; 3], (-3.0 * x).exp());
        let flow = solve(vec![ragged(cells, Reflecting)], -3.0, 10.0, start);
        let departure = |state: &Primitive| state.u()[0].abs().max((state.temperature() - 1.0).abs());
        flow.averages().iter().map(departure).fold(0.0, f64::max)
    };
    let [coarse, fine] = [16, 32].map(speed);
    assert!(fine < 1e-5 && (coarse / fine).log2() > 4.0, "{coarse} {fine}");
}

#[test]
fn bad_faces_and_centres_are_refused() {
    let listed = |faces: &[f64]| Axis::from_faces(faces.into(), [Outflow, Outflow]);
    let misplaced = [vec![0.5], vec![0.5, 0.7]].map(|centres| listed(&[0.0, 1.0, 3.0]).with_centres(centres));
    let faces = [&[][..], &[0.0], &[0.0, 2.0, 1.0], &[0.0, 1.0, 1.0], &[0.0, f64::NAN, 1.0]];
    for axis in faces.map(listed).into_iter().chain(misplaced) {
        let flow = FiniteVolume::new(1.4, vec![axis], [0.0; 3], |_| Primitive::new(1.0, [0.0; 3], 1.0));
        assert!(matches!(flow.unwrap_err(), Error::Mesh(_)));
    }
}
