//! The transport term against derivatives and fluxes in closed form.

use std::f64::consts::TAU;

use rarefy_grid::ndarray::Axis;
use rarefy_grid::{Distribution, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
use rarefy_transport::{Boundary, Complex64, Inflow, Scheme, Transport, Wall};

fn line(cells: usize) -> SpaceGrid {
    SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, cells)])
}

fn half_range() -> VelocityGrid {
    VelocityGrid::new(&[VelocityAxis::half_range_hermite(24, 0.0, 1.0)], 0)
}

/// What the whole line gains of ∫vⁿf dv per unit time, from a gas at rest.
fn gain(ends: [Boundary; 2], power: i32) -> f64 {
    let (space, velocity) = (line(10), half_range());
    let mut transport = Transport::new(&space, &velocity, Scheme::Weno5, &[ends]).unwrap();
    let term = transport.apply(&Distribution::maxwellian(&space, &velocity, |_| Gas::UNIT));
    let per_node = term.masses().sum_axis(Axis(0));
    0.1 * per_node.iter().zip(velocity.axes()[0].nodes()).map(|(mass, v)| mass * v.powi(power)).sum::<f64>()
}

#[test]
fn every_scheme_has_its_order_on_a_monotone_profile() {
    let velocity = half_range();
    for &scheme in Scheme::ALL {
        let error = |cells: usize| {
            let space = line(cells);
            let gas = |[x, _, _]: [f64; 3]| Gas { rho: (3.0 * x).exp(), ..Gas::UNIT };
            let f = Distribution::maxwellian(&space, &velocity, gas);
            let ends = [Boundary::Outflow, Boundary::Outflow];
            let term = Transport::new(&space, &velocity, scheme, &[ends]).unwrap().apply(&f);
            let at = [cells / 2, 14];
            (term.masses()[at] / (-3.0 * velocity.axes()[0].nodes()[14] * f.masses()[at]) - 1.0).abs()
        };
        let order = (error(40) / error(80)).log2();
        assert!((order - scheme.order() as f64).abs() < 0.15, "{scheme:?} has order {order}");
    }
}

#[test]
fn symbols_approach_the_derivative_with_the_known_dissipation() {
    for (scheme, denominator) in [(Scheme::Upwind1, 2.0), (Scheme::Weno3, 12.0), (Scheme::Upwind5, 60.0)] {
        let theta: f64 = 0.05;
        let error = scheme.symbol(theta) - Complex64::new(0.0, theta);
        let leading = theta.powi(scheme.order() as i32 + 1) / denominator;
        assert!((error / leading - 1.0).norm() < 0.03, "{scheme:?}");
    }
}

#[test]
fn an_inflow_adds_the_effusion_flux_of_its_excess_density() {
    let inflow = Boundary::Inflow(Inflow::new([Gas { rho: 3.0, ..Gas::UNIT }]));
    assert!((gain([inflow, Boundary::Specular], 0) - 2.0 / TAU.sqrt()).abs() < 1e-9);
}

#[test]
fn a_warm_wall_keeps_the_mass_and_gives_heat_in_proportion_to_its_accommodation() {
    let ends =
        || [Boundary::Wall(Wall::new([Gas { temperature: 1.1, ..Gas::UNIT }], 0.4)), Boundary::Specular];
    assert!(gain(ends(), 0).abs() < 1e-14);
    // Each unit of the mass flux 1/√2π carries the mean v² = 2T.
    assert!((gain(ends(), 2) - 0.4 * 2.0 * 0.1 / TAU.sqrt()).abs() < 1e-9);
}

#[test]
fn a_force_adds_its_momentum() {
    let (space, velocity) = (line(1), half_range());
    let ends = [Boundary::Periodic, Boundary::Periodic];
    let transport = Transport::new(&space, &velocity, Scheme::Upwind1, &[ends]).unwrap();
    let f = Distribution::maxwellian(&space, &velocity, |_| Gas::UNIT);
    let term = transport.with_force([0.7, 0.0, 0.0]).unwrap().apply(&f);
    let momentum: f64 = term.masses().iter().zip(velocity.axes()[0].nodes()).map(|(mass, v)| mass * v).sum();
    assert!((momentum - 0.7).abs() < 1e-13);
}

#[test]
fn boundaries_that_cannot_work_are_refused() {
    let shifted = VelocityGrid::new(&[VelocityAxis::midpoint(1.0, 9.0, 8)], 0);
    let wall = |temperature| Boundary::Wall(Wall::new([Gas { temperature, ..Gas::UNIT }], 1.0));
    let coarse = VelocityGrid::new(&[VelocityAxis::midpoint(-9.0, 9.0, 36)], 0);
    let moving_wall = |u| Boundary::Wall(Wall::new([Gas { u, ..Gas::UNIT }], 1.0));
    let stream = |u| Boundary::Inflow(Inflow::new([Gas { u, ..Gas::UNIT }]));
    for (velocity, lower, word) in [
        (&coarse, wall(1e-5), "too cold"),
        (&coarse, moving_wall([1.0, 0.0, 0.0]), "normal"),
        (&coarse, moving_wall([0.0, 1.0, 0.0]), "velocity axes"),
        (&coarse, stream([0.0, 1.0, 0.0]), "velocity axes"),
        (&coarse, stream([f64::NAN, 0.0, 0.0]), "finite"),
        (&half_range(), Boundary::Periodic, "pairs"),
        (&half_range(), wall(-1.0), "positive"),
        (&shifted, Boundary::Specular, "symmetric"),
        (&shifted, wall(1.0), "both signs"),
    ] {
        let error =
            Transport::new(&line(4), velocity, Scheme::Weno3, &[[lower, Boundary::Outflow]]).unwrap_err();
        assert!(error.to_string().contains(word), "{error}");
    }
}

#[test]
fn mirrors_hold_an_isothermal_atmosphere_at_rest() {
    let space = SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 32)]);
    let velocity = VelocityGrid::new(&[VelocityAxis::midpoint(-8.0, 8.0, 32)], 0);
    let ends = [[Boundary::Specular, Boundary::Specular]];
    let transport = Transport::new(&space, &velocity, Scheme::Weno5, &ends).unwrap();
    let f =
        Distribution::maxwellian(&space, &velocity, |[x, _, _]| Gas { rho: (-3.0 * x).exp(), ..Gas::UNIT });
    let term = transport.with_force([-3.0, 0.0, 0.0]).unwrap().apply(&f);
    let change = term.masses().sum_axis(Axis(1));
    assert!(change.iter().all(|change| change.abs() < 1e-4), "{change}");
    assert!(change.sum().abs() < 1e-13);
}

#[test]
fn the_density_of_a_wall_has_no_effect() {
    let heat = |rho| {
        let wall = Wall::new([Gas { rho, temperature: 1.1, ..Gas::UNIT }], 1.0);
        gain([Boundary::Wall(wall), Boundary::Specular], 2)
    };
    assert_eq!([0.0, 7.0].map(heat), [heat(1.0); 2]);
}

#[test]
fn a_force_that_is_not_finite_is_refused() {
    for a in [f64::NAN, f64::INFINITY] {
        let ends = [Boundary::Periodic, Boundary::Periodic];
        let transport = Transport::new(&line(1), &half_range(), Scheme::Upwind1, &[ends]).unwrap();
        assert!(transport.with_force([a, 0.0, 0.0]).is_err());
    }
}
