//! What transport keeps on stretched meshes, rings and cut cells.

use rarefy_collision::{Collision, Frequency, Model};
use rarefy_grid::{Conserved, Gas, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
use rarefy_time::Base;
use rarefy_transport::{Boundary, Scheme, Wall};

use super::*;

/// A box of mirrors, periodic along x. With an `accommodation` it has a star that crosses a side and the seam.
fn equation(scheme: Scheme, is_axisymmetric: bool, accommodation: Option<f64>) -> Semidiscretization {
    let x = SpaceAxis::uniform(0.0, 2.0, 13);
    let y = SpaceAxis::from_faces((0..=11).map(|face| (0.08 * f64::from(face)).exp_m1()).collect());
    let line = || VelocityAxis::midpoint(-5.0, 5.0, 12);
    let (mut space, velocity) = if is_axisymmetric {
        (SpaceGrid::axisymmetric(x, y), VelocityGrid::polar(line(), 12, VelocityAxis::midpoint(0.0, 5.0, 6)))
    } else {
        (SpaceGrid::new(vec![x, y]), VelocityGrid::new(&[line(), line()], 1))
    };
    if accommodation.is_some() {
        space = space.with_bodies([true, false], &|[x, y]| {
            let [x, y] = [(x + 0.8).rem_euclid(2.0) - 1.0, y - 0.2];
            (x.hypot(y) < 0.5 + 0.15 * (5.0 * y.atan2(x)).sin()).then_some(0)
        });
    }
    Semidiscretization {
        space,
        velocity,
        scheme,
        boundaries: vec![[Boundary::Periodic, Boundary::Periodic], [Boundary::Specular, Boundary::Specular]],
        bodies: accommodation
            .map(|share| Boundary::Wall(Wall::new([Gas::UNIT], share)))
            .into_iter()
            .collect(),
        force: [0.0; 3],
        schedule: None,
        collision: Collision::new(Model::Bgk, 0.1, Frequency::constant(1.0)),
        density: 1.0,
    }
}

fn equations() -> impl Iterator<Item = Semidiscretization> {
    let schemes = [Scheme::Upwind1, Scheme::Upwind3, Scheme::Weno5].into_iter();
    let meshes = schemes.flat_map(|scheme| [false, true].map(|is_axisymmetric| (scheme, is_axisymmetric)));
    meshes.flat_map(|(scheme, is_axisymmetric)| {
        [None, Some(1.0), Some(0.3)].map(|wall| equation(scheme, is_axisymmetric, wall))
    })
}

fn derivative(equation: &Semidiscretization, gas: impl Fn([f64; 3]) -> Gas) -> Buffer {
    let mut rhs = RightHandSide::new(equation, equation.space.region(), Arch::new(), 1);
    let [mut f, mut derivative] = [rhs.allocate(), rhs.allocate()];
    equation.write_equilibria(equation.space.centres().map(gas), &mut f);
    rhs.merge(&mut f);
    rhs.evaluate(Term::NonStiff, 0.0, &f, &mut [Update::new(&mut derivative, Base::Zero, 1.0)]);
    derivative
}

#[test]
fn a_gas_at_rest_stays_at_rest() {
    for (index, equation) in equations().enumerate() {
        let largest = derivative(&equation, |_| Gas::UNIT)
            .iter()
            .fold(0.0, |largest: f64, rate| largest.max(rate.abs()));
        assert!(largest < 1e-13, "equation {index} changes at {largest:e}");
    }
}

#[test]
fn a_closed_box_keeps_its_mass_and_one_of_mirrors_its_energy() {
    let rough = |[x, y, _]: [f64; 3]| Gas {
        rho: 2.0 + (9.0 * x + 4.0 * y).sin(),
        u: [y, x.cos(), 0.0],
        temperature: 1.0 + 0.3 * x,
    };
    for (index, equation) in equations().enumerate() {
        let Semidiscretization { space, velocity, bodies, .. } = &equation;
        let derivative = derivative(&equation, rough);
        let total = |part: fn(Conserved) -> f64| -> f64 {
            let cells = space.region().cells().zip(derivative.chunks(velocity.cell_len()));
            cells
                .map(|(cell, rates)| space.volume(cell) * part(Conserved::of(pulp::Scalar, velocity, rates)))
                .sum()
        };
        let motion = total(|rate| rate.mass.abs());
        assert!(motion > 1.0 && total(|rate| rate.mass).abs() < 1e-14 * motion, "equation {index}");
        assert!(!bodies.is_empty() || total(|rate| rate.energy).abs() < 1e-13 * motion, "equation {index}");
    }
}
