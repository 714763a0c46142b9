//! The finite-volume solver against closed forms and symmetries. Its orders are measured in `verification/`.

use std::f64::consts::TAU;

use rarefy_euler::Boundary::{self, Inflow, Outflow, Periodic, Reflecting};
use rarefy_euler::{Axis, Error, FiniteVolume, Primitive};

fn axis(cells: usize, ends: Boundary) -> Axis {
    Axis::new(0.0, 1.0, cells, [ends.clone(), ends])
}

fn gas(rho: f64, u: f64, p: f64) -> Primitive {
    Primitive::new(rho, [u, 0.0, 0.0], p)
}

fn run(mut flow: FiniteVolume, end: f64) -> FiniteVolume {
    while flow.time() < end {
        flow.step_towards(end).unwrap();
    }
    flow
}

fn solve(axes: Vec<Axis>, end: f64, initial: impl FnMut([f64; 3]) -> Primitive) -> FiniteVolume {
    run(FiniteVolume::new(1.4, axes, [0.0; 3], initial).unwrap(), end)
}

#[test]
fn a_vacuum_and_a_huge_jump_stay_positive() {
    let parting = [gas(1.0, -20.0, 0.4), gas(1.0, 20.0, 0.4)];
    let jump = [gas(1.0, 0.0, 1.0), gas(1e-12, 0.0, 1e-15)];
    for states in [parting, jump] {
        let flow = solve(vec![axis(100, Outflow)], 0.02, |[x, ..]| states[usize::from(x > 0.5)]);
        assert!(flow.centres().iter().all(|state| state.rho() > 0.0 && state.p() > 0.0));
        assert!(flow.evaluations() < 1000, "{}", flow.evaluations());
    }
}

#[test]
fn a_blast_in_a_closed_box_keeps_its_mass_energy_and_symmetry() {
    let blast = |[x, y, _]: [f64; 3]| gas(1.0, 0.0, if x.hypot(y) < 0.3 { 1e3 } else { 1e-3 });
    let totals = |flow: FiniteVolume| {
        let energy = |s: &Primitive| 2.5 * s.p() + 0.5 * s.rho() * s.u().iter().map(|u| u * u).sum::<f64>();
        flow.averages().iter().fold([0.0; 2], |[m, e], s| [m + s.rho(), e + energy(s)])
    };
    let [start, end] = [0.0, 0.1].map(|end| solve(vec![axis(12, Reflecting); 2], end, blast));
    // Centre values are found one axis at a time, so at a shock only the averages are symmetric.
    let cells = end.averages();
    assert!((0..144).all(|i| (cells[i].rho() / cells[i % 12 * 12 + i / 12].rho() - 1.0).abs() < 1e-6));
    for (before, after) in totals(start).into_iter().zip(totals(end)) {
        assert!((after / before - 1.0).abs() < 1e-13);
    }
}

#[test]
fn a_force_accelerates_a_uniform_gas_without_heating_it() {
    let flow = FiniteVolume::new(3.0, vec![axis(2, Periodic)], [2.0, -1.0, 0.5], |_| gas(2.0, 0.0, 1.0));
    let state = run(flow.unwrap(), 1.0).centres()[0];
    assert!(state.u().iter().zip([2.0, -1.0, 0.5]).all(|(u, exact)| (u - exact).abs() < 1e-13));
    assert!((state.p() - 1.0).abs() < 1e-12);
}

#[test]
fn a_supersonic_inflow_fills_each_row_with_its_own_gas() {
    let rows: Vec<_> = (1..=3).map(|row| Primitive::new(f64::from(row), [4.0, 0.0, 0.5], 1.0)).collect();
    let axes = vec![Axis::new(0.0, 1.0, 10, [Inflow(rows.clone()), Outflow]), axis(3, Periodic)];
    let flow = solve(axes, 2.0, |_| gas(1.0, 4.0, 1.0));
    for (found, given) in flow.averages().iter().zip(rows.iter().cycle()) {
        assert!((found.rho() - given.rho()).abs() < 1e-6 && (found.u()[2] - 0.5).abs() < 1e-6, "{found:?}");
    }
}

#[test]
fn centre_values_of_an_oblique_wave_converge_fast_in_3d() {
    let (u, end) = ([1.0, 0.5, -0.25], 0.01);
    let rho = |phase: f64| 1.0 + 0.2 * (TAU * phase).sin();
    let error = |n: usize| {
        let flow = solve(vec![axis(n, Periodic); 3], end, |[x, y, z]| Primitive::new(rho(x + y + z), u, 1.0));
        let exact = |i: usize| rho(((i / (n * n) + i / n % n + i % n) as f64 + 1.5) / n as f64 - 1.25 * end);
        flow.centres().iter().enumerate().map(|(i, s)| (s.rho() - exact(i)).abs()).fold(0.0, f64::max)
    };
    let order = (error(10) / error(20)).log2();
    assert!(order > 4.5, "{order}");
}

#[test]
fn the_unit_of_density_only_rescales_the_answer() {
    let sod = |unit: f64| {
        let states = [gas(unit, 0.0, unit), gas(0.125 * unit, 0.0, 0.1 * unit)];
        solve(vec![axis(40, Outflow)], 0.2, |[x, ..]| states[usize::from(x > 0.5)]).centres()
    };
    assert!(sod(1.0).iter().zip(sod(1e-20)).all(|(a, b)| (a.rho() - 1e20 * b.rho()).abs() < 1e-9));
}

#[test]
fn bad_problems_are_refused() {
    let refusal = |axes, p| FiniteVolume::new(1.4, axes, [0.0; 3], |_| gas(1.0, 0.0, p)).unwrap_err();
    let half_periodic = Axis::new(0.0, 1.0, 4, [Periodic, Outflow]);
    for axes in [vec![], vec![axis(0, Outflow)], vec![half_periodic], vec![axis(4, Inflow(vec![]))]] {
        assert!(matches!(refusal(axes, 1.0), Error::Mesh(_)));
    }
    assert!(matches!(refusal(vec![axis(4, Outflow)], 0.0), Error::NotAGas { .. }));
    assert_eq!(refusal(vec![axis(usize::MAX, Outflow)], 1.0), Error::Memory);
}
