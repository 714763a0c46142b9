//! Each model against its conservation laws and its rates of relaxation.

use rarefy_collision::{Collision, Error, Frequency, Linearization, Model};
use rarefy_grid::{Distribution, Gas, Moments, SpaceAxis, SpaceGrid, VelocityAxis, VelocityGrid};

const PRANDTL: f64 = 0.7;

fn grids(nodes: usize) -> (SpaceGrid, VelocityGrid) {
    let axis = VelocityAxis::midpoint(-10.0, 10.0, nodes);
    (SpaceGrid::new(vec![SpaceAxis::uniform(0.0, 1.0, 2)]), VelocityGrid::new(&[axis.clone(), axis], 1))
}

/// Two beams, which have a stress and a heat flux.
fn beams(nodes: usize) -> Distribution {
    let (space, velocity) = grids(nodes);
    let mut f = Distribution::maxwellian(&space, &velocity, |_| Gas::UNIT);
    let other = Distribution::maxwellian(&space, &velocity, |_| Gas { u: [1.0, 0.5, 0.0], ..Gas::UNIT });
    f.masses_mut().scaled_add(0.3, &other.masses());
    f
}

/// The moments after a backward Euler step of length h, with ν/ε = 1.
fn stepped(model: Model, mut f: Distribution, h: f64) -> Moments {
    let term = Collision::new(model, 1.0, Frequency::constant(1.0)).apply_implicit(&f, h).unwrap();
    f.masses_mut().scaled_add(h, &term.masses());
    f.moments()[[0]]
}

fn at_unit_rate(model: Model) -> Collision {
    Collision::new(model, 1.0, Frequency::constant(1.0))
}

/// Asserts that the parameters are blamed, in a message that has these words.
#[track_caller]
fn assert_refused(result: Result<Distribution, Error>, words: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.cell(), None, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

fn models() -> [(Model, f64); 4] {
    let prandtl = PRANDTL;
    [
        (Model::Bgk, 1.0),
        (Model::SampledBgk, 1.0),
        (Model::Shakhov { prandtl }, prandtl),
        (Model::EsBgk { prandtl }, prandtl),
    ]
}

#[test]
fn the_implicit_stage_relaxes_stress_and_heat_flux_at_their_own_rates() {
    let before = beams(40).moments()[[0]];
    for (model, prandtl) in models() {
        let after = stepped(model.clone(), beams(40), 3.0);
        assert!((after.pressure[0][1] / before.pressure[0][1] - 1.0 / 4.0).abs() < 1e-9, "{model:?}");
        assert!(
            (after.heat_flux[0] / before.heat_flux[0] - 1.0 / (1.0 + 3.0 * prandtl)).abs() < 1e-9,
            "{model:?}"
        );
    }
}

#[test]
fn a_coarse_grid_conserves_unless_the_maxwellian_is_sampled() {
    let before = beams(12).moments()[[0]].gas;
    for model in models().map(|(model, _)| model).into_iter().chain([Model::LinearizedBgk, Model::None]) {
        let after = stepped(model.clone(), beams(12), 1.0).gas;
        let changes =
            [after.rho - before.rho, after.u[0] - before.u[0], after.temperature - before.temperature];
        let conserves = changes.iter().all(|change| change.abs() < 1e-14);
        assert_eq!(conserves, !matches!(model, Model::SampledBgk), "{model:?}: {changes:?}");
    }
}

#[test]
fn an_equilibrium_has_its_gas_and_stays_at_rest() {
    let (space, velocity) = grids(14);
    let collision = Collision::new(Model::Bgk, 1.0, Frequency::new(|rho, _| rho));
    let f = collision
        .equilibrium(&space, &velocity, |[x, _, _]| Gas { temperature: 1.0 + x, ..Gas::UNIT })
        .unwrap();
    assert!((f.moments()[[1]].gas.temperature - 1.75).abs() < 1e-14);
    assert!(collision.apply(&f).unwrap().masses().iter().all(|term| term.abs() < 1e-14));
}

#[test]
fn a_cell_that_is_no_gas_is_named() {
    let collision = Collision::new(Model::Bgk, 1.0, Frequency::constant(1.0));
    let (space, velocity) = grids(14);
    let gas = |[x, _, _]: [f64; 3]| Gas { rho: 0.5 - x, ..Gas::UNIT };
    assert_eq!(collision.equilibrium(&space, &velocity, gas).unwrap_err().cell(), Some([1, 0, 0]));
    let sideways = |[x, _, _]: [f64; 3]| Gas { u: [0.0, 0.0, x - 0.25], ..Gas::UNIT };
    assert_eq!(collision.equilibrium(&space, &velocity, sideways).unwrap_err().cell(), Some([1, 0, 0]));

    for model in models().map(|(model, _)| model).into_iter().chain([Model::LinearizedBgk]) {
        let mut f = beams(14);
        f.masses_mut()[[1, 5, 5, 0]] = f64::NAN;
        assert_eq!(at_unit_rate(model).apply(&f).unwrap_err().cell(), Some([1, 0, 0]));
    }
    let mut negative = beams(14);
    negative.masses_mut()[[1, 7, 7, 0]] = -2.0;
    assert_eq!(collision.apply(&negative).unwrap_err().cell(), Some([1, 0, 0]));
}

#[test]
fn far_from_equilibrium_the_target_of_shakhov_is_a_gas_with_the_moments_of_f() {
    let (space, velocity) = grids(40);
    let mut f = Distribution::maxwellian(&space, &velocity, |_| Gas { temperature: 0.3, ..Gas::UNIT });
    let beam = Gas { u: [7.0, 5.0, 0.0], temperature: 0.3, ..Gas::UNIT };
    f.masses_mut().scaled_add(0.02, &Distribution::maxwellian(&space, &velocity, |_| beam).masses());
    let before = f.moments()[[0]].gas;
    // With ν/ε = 1 the target is f + Q(f).
    let collision = Collision::new(Model::Shakhov { prandtl: 0.5 }, 1.0, Frequency::constant(1.0));
    let term = collision.apply(&f).unwrap();
    f.masses_mut().scaled_add(1.0, &term.masses());
    let lowest = f.masses().iter().copied().fold(0.0, f64::min);
    assert!(lowest > -1e-6, "{lowest}");
    let after = f.moments()[[0]].gas;
    assert!((after.rho - before.rho).abs() + (after.u[1] - before.u[1]).abs() < 1e-13);
}

#[test]
fn a_rate_or_a_step_out_of_range_is_not_blamed_on_a_cell() {
    let f = beams(14);
    for epsilon in [-1.0, 0.0, f64::NAN] {
        let collision = Collision::new(Model::Bgk, epsilon, Frequency::constant(1.0));
        assert_refused(collision.apply(&f), "ε must be positive");
        assert_refused(collision.equilibrium(f.space(), f.velocity(), |_| Gas::UNIT), "ε must be positive");
    }
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(Collision::new(Model::Bgk, 1.0, Frequency::constant(bad)).apply(&f), "ν/ε");
        assert_refused(at_unit_rate(Model::Bgk).apply_implicit(&f, bad), "step h");
    }
}

#[test]
fn a_prandtl_number_out_of_range_is_refused() {
    let f = beams(14);
    for prandtl in [-1.0, 0.0, f64::NAN, f64::INFINITY] {
        assert_refused(at_unit_rate(Model::Shakhov { prandtl }).apply(&f), "Pr must be positive");
        assert_refused(at_unit_rate(Model::EsBgk { prandtl }).apply(&f), "Pr must be positive");
    }
    assert_refused(at_unit_rate(Model::EsBgk { prandtl: 0.66 }).apply(&f), "(D − 1)/D");
    assert!(at_unit_rate(Model::EsBgk { prandtl: 2.0 / 3.0 }).apply(&f).is_ok());
}

#[test]
#[should_panic(expected = "(D − 1)/D")]
fn a_linearization_refuses_a_prandtl_number_out_of_range() {
    Linearization::new(&at_unit_rate(Model::EsBgk { prandtl: 0.5 }), &grids(14).1, Gas::UNIT);
}

#[test]
fn a_grid_that_does_not_suit_the_model_is_refused() {
    let space = grids(14).0;
    let on = |axis| Distribution::maxwellian(&space, &VelocityGrid::new(&[axis], 2), |_| Gas::UNIT);
    let on_nodes = |nodes| on(VelocityAxis::gauss_hermite(nodes, 0.0, 1.0));
    for (model, fewest) in [
        (Model::Bgk, 3),
        (Model::LinearizedBgk, 3),
        (Model::EsBgk { prandtl: PRANDTL }, 3),
        (Model::Shakhov { prandtl: PRANDTL }, 5),
    ] {
        let collision = at_unit_rate(model);
        assert_refused(collision.apply(&on_nodes(fewest - 1)), "too few nodes");
        assert!(collision.apply(&on_nodes(fewest)).is_ok(), "{collision:?}");
    }
    let one_sided = on(VelocityAxis::midpoint(1.0, 9.0, 16));
    assert_refused(at_unit_rate(Model::LinearizedBgk).apply(&one_sided), "background");
}

#[test]
fn linearized_bgk_leaves_a_maxwellian_at_rest_to_first_order() {
    let (space, velocity) = grids(30);
    let collision = at_unit_rate(Model::LinearizedBgk);
    let residual = |speed: f64| {
        let f = collision.equilibrium(&space, &velocity, |_| Gas { u: [speed, 0.0, 0.0], ..Gas::UNIT });
        collision.apply(&f.unwrap()).unwrap().masses().mapv(f64::abs).sum()
    };
    assert!((residual(0.02) / residual(0.01) - 4.0).abs() < 0.05);
}
