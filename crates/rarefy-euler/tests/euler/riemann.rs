//! The exact solution against published values, conservation laws and closed forms.

use rarefy_euler::{Error, Primitive, Riemann};

const VACUUM: [f64; 3] = [0.0; 3];

fn state([rho, u, p]: [f64; 3]) -> Primitive {
    Primitive::new(rho, [u, 0.0, 0.0], p)
}

fn solve(gamma: f64, left: [f64; 3], right: [f64; 3]) -> Riemann {
    Riemann::new(gamma, state(left), state(right)).unwrap()
}

#[track_caller]
fn close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance * expected.abs().max(1.0), "{actual} is not {expected}");
}

/// The fluxes of mass, momentum and energy through the ray x/t = `speed`, in its own frame.
fn flux(gamma: f64, state: Primitive, speed: f64) -> [f64; 3] {
    let (rho, u, p) = (state.rho(), state.u()[0] - speed, state.p());
    [rho * u, rho * u * u + p, u * (0.5 * rho * u * u + gamma / (gamma - 1.0) * p)]
}

fn conserved(gamma: f64, state: Primitive) -> [f64; 3] {
    let (rho, u) = (state.rho(), state.u()[0]);
    [rho, rho * u, 0.5 * rho * u * u + state.p() / (gamma - 1.0)]
}

#[test]
fn star_states_match_toro() {
    for (left, right, p, u) in [
        ([1.0, 0.0, 1.0], [0.125, 0.0, 0.1], 0.30313, 0.92745),
        ([1.0, -2.0, 0.4], [1.0, 2.0, 0.4], 0.00189, 0.0),
        ([1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], 460.894, 19.5975),
        ([5.99924, 19.5975, 460.894], [5.99242, -6.19633, 46.0950], 1691.64, 8.68975),
    ] {
        let star = solve(1.4, left, right).star().unwrap();
        close(star.p(), p, 5e-6);
        close(star.u(), u, 5e-6);
    }
}

#[test]
fn sod_with_gamma_three_is_the_same_in_any_units() {
    for rho in [1e-20, 1.0, 1e20] {
        for p in [1e-20, 1.0, 1e20] {
            let star = solve(3.0, [rho, 0.0, p], [0.125 * rho, 0.0, 0.03125 * p]).star().unwrap();
            close(star.p() / p, 0.198224, 1e-6);
            close(star.u() / (p / rho).sqrt(), 0.722148, 1e-6);
            close(star.rho_left() / rho, 0.583068, 1e-6);
            close(star.rho_right() / rho, 0.205053, 1e-6);
        }
    }
}

#[test]
fn shocks_satisfy_rankine_hugoniot() {
    for gamma in [1.001, 1.4, 2.0, 3.0, 50.0] {
        let riemann = solve(gamma, [1.0, 9.0, 2.0], [0.3, -7.0, 1e-6]);
        let (slowest, fastest) = riemann.wave_speeds();
        for speed in [slowest, fastest] {
            let [a, b] = [speed - 1e-9, speed + 1e-9].map(|xi| riemann.sample(xi));
            assert!((a.p() / b.p()).ln().abs() > 1.0);
            for (a, b) in flux(gamma, a, speed).into_iter().zip(flux(gamma, b, speed)) {
                close(a, b, 1e-11);
            }
        }
    }
}

#[test]
fn every_wave_pattern_conserves_mass_momentum_and_energy() {
    let states = [[1.0, 0.0, 1.0], [0.125, 0.5, 0.1], [2.0, -7.0, 0.4], [1.0, 7.0, 0.4], VACUUM];
    let (reach, cells) = (16.0, 200_000);
    let width = 2.0 * reach / f64::from(cells);
    for gamma in [1.4, 3.0] {
        for (left, right) in states.into_iter().flat_map(|left| states.map(|right| (left, right))) {
            let riemann = solve(gamma, left, right);
            let [l, r] = [left, right].map(|side| conserved(gamma, state(side)));
            let [inflow, outflow] = [left, right].map(|side| flux(gamma, state(side), 0.0));
            for k in 0..3 {
                let density = |i| conserved(gamma, riemann.sample((f64::from(i) + 0.5) * width - reach))[k];
                let total = width * (0..cells).map(density).sum::<f64>();
                close(total, reach * (l[k] + r[k]) + inflow[k] - outflow[k], 3e-4);
            }
        }
    }
}

#[test]
fn gas_expands_into_a_vacuum_on_either_side() {
    // With γ = 3 and c = 1 the fan is ρ = (1 − ξ)/2, u = (1 + ξ)/2, p = ρ³/3.
    let gas = [1.0, 0.0, 1.0 / 3.0];
    for (riemann, sign) in [(solve(3.0, gas, VACUUM), 1.0), (solve(3.0, VACUUM, gas), -1.0)] {
        assert_eq!(riemann.star(), None);
        close(riemann.wave_speeds().0, -1.0, 1e-15);
        close(riemann.wave_speeds().1, 1.0, 1e-15);
        let fan = riemann.sample(0.5 * sign);
        close(fan.rho(), 0.25, 1e-15);
        close(fan.u()[0], 0.75 * sign, 1e-15);
        close(fan.temperature(), 0.0625 / 3.0, 1e-15);
        assert_eq!(riemann.sample(1.001 * sign), state(VACUUM));
    }
}

#[test]
fn parting_gases_leave_a_vacuum() {
    let parting = |u: f64| solve(3.0, [1.0, -u, 1.0 / 3.0], [1.0, u, 1.0 / 3.0]);
    close(parting(1.0 - 1e-6).star().unwrap().rho_left() / 1e-6, 1.0, 1e-8);
    assert_eq!(parting(1.0 + 1e-6).star(), None);
    assert!(parting(2.0).sample(0.99).is_vacuum());
    close(parting(2.0).sample(1.5).rho(), 0.25, 1e-15);
}

#[test]
fn the_contact_carries_the_tangential_velocity() {
    let (left, right) =
        (Primitive::new(1.0, [0.5, 2.0, 3.0], 1.0), Primitive::new(4.0, [0.5, -1.0, 7.0], 1.0));
    let riemann = Riemann::new(2.0, left, right).unwrap();
    for (xi, expected) in [(0.499, left), (0.501, right)] {
        let found = riemann.sample(xi);
        assert_eq!((found.rho(), found.p(), &found.u()[1..]), (expected.rho(), 1.0, &expected.u()[1..]));
    }
}

#[test]
fn a_very_light_gas_acts_as_a_constant_pressure() {
    // The heavy gas sees p* = 1, so u* = √(2/(γ + 1)) as its own pressure vanishes.
    let star = solve(3.0, [1e-40, 0.0, 1.0], [1.0, 0.0, 1e-20]).star().unwrap();
    close(star.u(), 0.5_f64.sqrt(), 1e-13);
}

#[test]
fn extreme_input_gives_an_error_or_finite_states() {
    let sizes = [5e-324, 1e-20, 1.0, 1e20, f64::MAX];
    let speeds = [-f64::MAX, -1e9, 0.0, 3.0];
    for gamma in [1.0 + f64::EPSILON, 1.4, 1e300] {
        for (rho, p) in sizes.into_iter().flat_map(|rho| sizes.map(|p| (rho, p))) {
            for u in speeds {
                match Riemann::new(gamma, state([rho, u, p]), state([1.0, 0.0, 1.0])) {
                    Ok(riemann) => assert!(speeds.iter().all(|&xi| riemann.sample(xi).rho().is_finite())),
                    Err(error) => assert_eq!(error, Error::Overflow),
                }
            }
        }
    }
}

#[test]
fn unphysical_input_is_refused() {
    let gas = state([1.0, 0.0, 1.0]);
    assert_eq!(Riemann::new(1.0, gas, gas).unwrap_err(), Error::Gamma(1.0));
    for bad in [[-1.0, 0.0, 1.0], [1.0, f64::NAN, 1.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]] {
        assert!(matches!(Riemann::new(1.4, gas, state(bad)), Err(Error::State { side: "right", .. })));
    }
}
