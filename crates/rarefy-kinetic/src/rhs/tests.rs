//! The fused pass against a plain right-hand side.

use std::array::from_fn;

use nalgebra::{DMatrix, DVector};
use rarefy_collision::{Collision, Frequency, Model};
use rarefy_grid::{SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};
use rarefy_time::{Base, ImexTableau, Integrator, Method};
use rarefy_transport::{Boundary, Scheme};

use super::batching::Batching;
use super::*;

fn equation(scheme: Scheme) -> Semidiscretization {
    let axes = [VelocityAxis::midpoint(-6.0, 7.0, 13), VelocityAxis::midpoint(-6.0, 6.0, 11)];
    Semidiscretization {
        space: SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 7), SpaceAxis::uniform(0.0, 2.0, 5)]),
        velocity: VelocityGrid::new(&axes, 0),
        scheme,
        boundaries: vec![[Boundary::Outflow, Boundary::Outflow], [Boundary::Periodic, Boundary::Periodic]],
        bodies: Vec::new(),
        force: [0.0; 3],
        schedule: None,
        collision: Collision::new(
            Model::Bgk,
            0.1,
            Frequency::new(|rho, temperature| rho * temperature.sqrt()),
        ),
        density: 20.0,
    }
}

/// A distribution with a jump, far from equilibrium.
fn rough(Semidiscretization { space, velocity, .. }: &Semidiscretization) -> Buffer {
    let len = velocity.cell_len();
    Buffer::from_fn(space.region().count() * len, |index| {
        let [x, y, _] = space.centre(space.region().cell(index / len));
        let [vx, vy, _] = velocity.velocity(index % len);
        let amplitude = 2.0 + (9.0 * x + 4.0 * y + vx).sin() + f64::from(x > 0.5);
        velocity.weight(index % len) * amplitude * (-0.5 * ((vx - x).powi(2) + (vy + 0.3 * y).powi(2))).exp()
    })
}

/// The value at the face after the middle of five cells, from the textbook formulas.
///
/// `gas` has ρ/ρ, u/√T and T/T of those cells, in the units of the middle one.
fn plain_face(scheme: &str, cells @ [a, b, c, d, e]: [f64; 5], gas: [[f64; 5]; 4]) -> f64 {
    // The linear weight, the indicator and the value of each stencil.
    let lines = |[_, b, c, d, _]: [f64; 5]| {
        vec![(1.0, (c - b).powi(2), 1.5 * c - 0.5 * b), (2.0, (d - c).powi(2), 0.5 * (c + d))]
    };
    let rough = |bend: f64, slope: f64| 13.0 / 12.0 * bend * bend + 0.25 * slope * slope;
    let parabolas = |[a, b, c, d, e]: [f64; 5]| {
        vec![
            (1.0, rough(a - 2.0 * b + c, a - 4.0 * b + 3.0 * c), (2.0 * a - 7.0 * b + 11.0 * c) / 6.0),
            (6.0, rough(b - 2.0 * c + d, b - d), (-b + 5.0 * c + 2.0 * d) / 6.0),
            (3.0, rough(c - 2.0 * d + e, 3.0 * c - 4.0 * d + e), (2.0 * c + 5.0 * d - e) / 6.0),
        ]
    };
    let stencils = |cells| if scheme.starts_with("weno3") { lines(cells) } else { parabolas(cells) };
    let own = stencils(cells);
    let weno = |factor: &dyn Fn(usize) -> f64| {
        let weight = |k: usize| own[k].0 * factor(k);
        let total: f64 = (0..own.len()).map(weight).sum();
        (0..own.len()).map(|k| weight(k) / total * own[k].2).sum::<f64>().clamp(0.0, 2.0 * c)
    };
    let beta = |k: usize| 1e-6 * c * c + own[k].1;
    match scheme {
        "upwind1" => c,
        "upwind3" => (-b + 5.0 * c + 2.0 * d) / 6.0,
        "upwind5" => (2.0 * a - 13.0 * b + 47.0 * c + 27.0 * d - 3.0 * e) / 60.0,
        "weno3" | "weno5" => weno(&|k| beta(k).powi(-2)),
        "weno5-z" => weno(&|k| 1.0 + (own[0].1 - own[2].1).abs() / beta(k)),
        "weno3-shared" | "weno5-shared" => {
            weno(&|k| (1e-6 + gas.iter().map(|&field| stencils(field)[k].1).sum::<f64>()).powi(-2))
        }
        _ => panic!("{scheme} needs its textbook formula here"),
    }
}

/// exp(α·(1, v, |v|²/2)) with the moments of `f`, by Newton's method on all nodes at once; and ρ√T.
fn plain_maxwellian(velocities: &[[f64; 3]], f: DVector<f64>) -> (DVector<f64>, f64) {
    let invariant = |k: usize, [x, y, _]: [f64; 3]| [1.0, x, y, 0.5 * (x * x + y * y)][k];
    let invariants = DMatrix::from_fn(4, velocities.len(), |k, j| invariant(k, velocities[j]));
    let (moments, mut alpha) = (&invariants * f, DVector::from_vec(vec![1.0, 0.0, 0.0, -1.0]));
    let maxwellian = |alpha: &DVector<f64>| invariants.tr_mul(alpha).map(f64::exp);
    for _ in 0..30 {
        let jacobian = &invariants * DMatrix::from_diagonal(&maxwellian(&alpha)) * invariants.transpose();
        alpha += jacobian.lu().solve(&(&moments - &invariants * maxwellian(&alpha))).unwrap();
    }
    let temperature =
        (moments[3] - 0.5 * (moments[1].powi(2) + moments[2].powi(2)) / moments[0]) / moments[0];
    (maxwellian(&alpha), moments[0] * temperature.sqrt())
}

fn plain_derivative(equation: &Semidiscretization, scheme: &str, f: &[f64]) -> Vec<f64> {
    let (grid, region, mut derivative) = (&equation.velocity, equation.space.region(), vec![0.0; f.len()]);
    let slots: Vec<usize> = grid.slots().collect();
    let velocities: Vec<[f64; 3]> = slots.iter().map(|&slot| grid.velocity(slot)).collect();
    let at = |[x, y]: [i64; 2], slot: usize| {
        region.index([x.clamp(0, 6) as usize, y.rem_euclid(5) as usize, 0]) * grid.cell_len() + slot
    };
    let gas = |cell: &[f64]| {
        let sum = |psi: &dyn Fn([f64; 3]) -> f64| {
            slots.iter().zip(&velocities).map(|(&slot, &v)| cell[slot] * psi(v)).sum::<f64>()
        };
        let rho = sum(&|_| 1.0);
        let [ux, uy] = [0, 1].map(|d| sum(&|v| v[d]) / rho);
        [rho, ux, uy, sum(&|[x, y, _]| 0.5 * ((x - ux).powi(2) + (y - uy).powi(2))) / rho]
    };
    let gases: Vec<[f64; 4]> = f.chunks(grid.cell_len()).map(gas).collect();
    for cell in region.cells().map(|[x, y, _]| [x as i64, y as i64]) {
        let values = DVector::from_iterator(slots.len(), slots.iter().map(|&slot| f[at(cell, slot)]));
        let (maxwellian, frequency) = plain_maxwellian(&velocities, values);
        for (j, &slot) in slots.iter().enumerate() {
            derivative[at(cell, slot)] = frequency / 0.1 * (maxwellian[j] - f[at(cell, slot)]);
            for (d, axis) in equation.space.axes().iter().enumerate() {
                let (v, downwind) = (velocities[j][d], if velocities[j][d] > 0.0 { 1 } else { -1 });
                let along = |offset: i64| from_fn(|k| cell[k] + i64::from(k == d) * downwind * offset);
                let face = |first: i64| {
                    let cells: [[i64; 2]; 5] = from_fn(|k| along(first + k as i64));
                    let gas = cells.map(|cell| gases[at(cell, 0) / grid.cell_len()]);
                    let [rho, .., temperature] = gas[2];
                    let units = [rho, temperature.sqrt(), temperature.sqrt(), temperature];
                    plain_face(
                        scheme,
                        cells.map(|cell| f[at(cell, slot)]),
                        from_fn(|i| gas.map(|gas| gas[i] / units[i])),
                    )
                };
                derivative[at(cell, slot)] -= v.abs() * (face(-2) - face(-3)) / axis.spacing();
            }
        }
    }
    derivative
}

fn fused_derivative<S: Simd>(simd: S, equation: &Semidiscretization, f: &Buffer) -> Buffer {
    let mut rhs = RightHandSide::new(equation, equation.space.region(), Arch::Scalar, 1);
    rhs.physics.batching.tile[1] = 2;
    let (mut derivative, RightHandSide { physics, block, workers, .. }) = (rhs.allocate(), &mut rhs);
    let mut update = Update::new(&mut derivative, Base::Zero, 1.0);
    let kernel = Kernel { physics, block, bodies: None, task: Task::Term(Term::Whole), f };
    kernel.run(simd, block.region(), &mut workers[0], &mut [Combination::new(&mut update, 0.0)]);
    derivative
}

#[test]
fn every_scheme_and_simd_width_agrees_with_the_plain_version() {
    for &scheme in Scheme::ALL {
        let equation = equation(scheme);
        let f = rough(&equation);
        let scheme = scheme.name();
        let mut native = Buffer::zeros(f.len());
        let mut rhs = RightHandSide::new(&equation, equation.space.region(), Arch::new(), 1);
        rhs.evaluate(Term::Whole, 0.0, &f, &mut [Update::new(&mut native, Base::Zero, 1.0)]);
        let plain = plain_derivative(&equation, scheme, &f);
        let largest = plain.iter().fold(0.0, |largest: f64, slope| largest.max(slope.abs()));
        for (width, fused) in [
            ("native", native),
            ("1", fused_derivative(pulp::Scalar, &equation, &f)),
            ("2", fused_derivative(pulp::Scalar128b, &equation, &f)),
            ("4", fused_derivative(pulp::Scalar256b, &equation, &f)),
            ("8", fused_derivative(pulp::Scalar512b, &equation, &f)),
        ] {
            let agrees = |(fused, plain): (&f64, &f64)| (fused - plain).abs() < 1e-12 * largest;
            assert!(fused.iter().zip(&plain).all(agrees), "{scheme} with {width} lanes");
        }
    }
}

#[test]
fn an_euler_step_in_factors_is_f_plus_its_derivative() {
    let [x, y] = [VelocityAxis::midpoint(-6.0, 7.0, 13), VelocityAxis::gauss_hermite(7, 0.0, 1.0)];
    for reduced in [0, 1] {
        let equation = Semidiscretization {
            velocity: VelocityGrid::new(&[x.clone(), y.clone()], reduced),
            ..equation(Scheme::Weno3)
        };
        let f = rough(&equation);
        let mut rhs = RightHandSide::new(&equation, equation.space.region(), Arch::new(), 1);
        let [mut derivative, mut next] = [rhs.allocate(), rhs.allocate()];
        rhs.evaluate(Term::Whole, 0.0, &f, &mut [Update::new(&mut derivative, Base::Zero, 1.0)]);
        let largest = f.iter().copied().fold(0.0, f64::max);
        // ν/ε lies between 60 and 250, so the second step is mild in only some of the cells, and the third in none.
        for step in [1e-3, 0.015, 0.1] {
            let mut update = Update::new(&mut next, Base::State(&f), step);
            update.is_transient = true;
            rhs.evaluate(Term::Whole, 0.0, &f, &mut [update]);
            let agrees =
                |((next, f), slope): ((&f64, &f64), &f64)| (next - f - step * slope).abs() < 1e-13 * largest;
            assert!(next.iter().zip(f.iter()).zip(derivative.iter()).all(agrees), "{reduced}, {step}");
        }
    }
}

/// The right-hand side with the integrator's own IMEX stage, of two passes.
struct Unfused(RightHandSide);

impl System for Unfused {
    type State = Buffer;

    fn allocate(&self) -> Buffer {
        self.0.allocate()
    }

    fn evaluate(&mut self, term: Term, time: f64, f: &Buffer, updates: &mut [Update<Buffer>]) {
        self.0.evaluate(term, time, f, updates);
    }
}

#[test]
fn an_imex_stage_in_one_pass_equals_two_passes() {
    let equation = equation(Scheme::Weno3);
    let rhs = || RightHandSide::new(&equation, equation.space.region(), Arch::new(), 1);
    for tableau in [ImexTableau::ars222(), ImexTableau::ars443()] {
        let method = Method::Imex(tableau);
        let [mut fused, mut unfused] = [rough(&equation), rough(&equation)];
        Integrator::new().step(&method, &mut rhs(), 0.0, 0.01, &mut fused);
        Integrator::new().step(&method, &mut Unfused(rhs()), 0.0, 0.01, &mut unfused);
        assert_eq!(fused[..], unfused[..]);
        assert_ne!(fused[..], rough(&equation)[..]);
    }
}

#[test]
fn no_bit_depends_on_which_cells_are_taken_together() {
    let models = [Model::Bgk, Model::Shakhov { prandtl: 2.0 / 3.0 }, Model::EsBgk { prandtl: 2.0 / 3.0 }];
    let meshes =
        models.into_iter().zip([[7, 1], [1, 9], [7, 5]]).map(|(model, mesh)| (model, mesh, Scheme::Weno5));
    for (model, [nx, ny], scheme) in meshes.chain([(Model::Bgk, [7, 9], Scheme::Weno5Shared)]) {
        let mut equation = equation(scheme);
        equation.space =
            SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, nx), SpaceAxis::uniform(0.0, 2.0, ny)]);
        equation.collision = Collision::new(model, 0.1, Frequency::constant(1.0));
        let f = rough(&equation);
        let derivative = |batch, run| {
            let mut rhs = RightHandSide::new(&equation, equation.space.region(), Arch::new(), 1);
            rhs.physics.batching = Batching { batch, run, ..rhs.physics.batching };
            rhs.workers = vec![Worker::new(&rhs.physics, &equation, equation.space.region(), Arch::new())];
            let mut derivative = rhs.allocate();
            rhs.evaluate(Term::Whole, 0.0, &f, &mut [Update::new(&mut derivative, Base::Zero, 1.0)]);
            derivative
        };
        for (batch, run) in [(3, 2), (5, 5)] {
            assert_eq!(derivative(batch, run)[..], derivative(1, 1)[..], "batches of {batch}");
        }
    }
}
