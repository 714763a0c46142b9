//! Each method against closed forms.

use rarefy_time::*;

/// y′ = (non_stiff + stiff)·y.
struct Linear {
    non_stiff: Complex64,
    stiff: Complex64,
    evaluations: u64,
}

impl System for Linear {
    type State = Vec<Complex64>;

    fn allocate(&self) -> Self::State {
        vec![Complex64::new(f64::NAN, 0.0)]
    }

    fn evaluate(&mut self, term: Term, _: f64, y: &Self::State, updates: &mut [Update<Self::State>]) {
        self.evaluations += u64::from(matches!(term, Term::Whole | Term::NonStiff));
        let factor = match term {
            Term::Whole => self.non_stiff + self.stiff,
            Term::NonStiff => self.non_stiff,
            Term::Implicit(h) => self.stiff / (1.0 - h * self.stiff),
            _ => Complex64::ONE,
        };
        updates.iter_mut().for_each(|update| update.apply(&[factor * y[0]]));
    }
}

fn tableaux() -> [Tableau; 4] {
    [Tableau::forward_euler(), Tableau::rk2(), Tableau::rk3(), Tableau::rk4()]
}

fn methods() -> Vec<Method> {
    let mut methods = vec![Method::Imex(ImexTableau::ars222()), Method::Imex(ImexTableau::ars443())];
    for tableau in tableaux() {
        for k in [0, 2] {
            let plain = Projective::new(tableau.clone(), 1e-4, k).unwrap();
            let nested = plain.clone().telescopic(vec![Level::widest(2), Level::widest(3)]);
            let on_heun = [&plain, &nested].map(|method| method.clone().with_inner_method(InnerMethod::Heun));
            methods.extend(on_heun.map(|method| Method::Projective(method.corrected(true))));
            methods.extend(
                [plain.clone(), plain.corrected(true), nested.corrected(true)].map(Method::Projective),
            );
        }
        methods.push(Method::Explicit(tableau));
    }
    methods
}

#[test]
fn a_step_multiplies_by_the_stability_function_at_the_stated_cost() {
    let (non_stiff, stiff) = (Complex64::new(-0.3, 2.0), Complex64::new(-7.0, 0.5));
    for method in methods() {
        for step in [0.1, 7.3e-3, 2.5e-4, 1e-9] {
            let (mut system, mut y) = (Linear { non_stiff, stiff, evaluations: 0 }, vec![Complex64::ONE]);
            let mut integrator = Integrator::new();
            integrator.step(&method, &mut system, 0.0, step, &mut y);
            let predicted = method.split_amplification(non_stiff, stiff, step);
            assert!((y[0] - predicted).norm() < 1e-13, "{method:?} with step {step}");
            assert!(step < 0.1 || system.evaluations == method.evaluations_per_step());
            integrator.undo(&mut y);
            assert_eq!(y[0], Complex64::ONE);
        }
    }
}

#[test]
fn every_step_lands_exactly_and_stages_know_their_time() {
    for method in methods() {
        for step in [0.1, 7.3e-3, 3e-4, 2.5e-4, 1e-9] {
            let mut clock = Ode::new(1, |time, y, slope| {
                assert!((y[0] - time).abs() < 1e-14 || matches!(method, Method::Imex(_)));
                slope[0] = 1.0;
            });
            let mut y = vec![1.0];
            Integrator::new().step(&method, &mut clock, 1.0, step, &mut y);
            assert!((y[0] - 1.0 - step).abs() < 1e-14, "{method:?} with step {step}");
        }
    }
}

#[test]
fn local_errors_have_the_design_order() {
    let explicit = tableaux().map(Method::Explicit).into_iter().zip(1..);
    let projective = tableaux().map(|t| Method::Projective(Projective::new(t, 1e-14, 2).unwrap()));
    let imex = [ImexTableau::ars222(), ImexTableau::ars443()].map(Method::Imex).into_iter().zip(2..);
    let (a, b) = (Complex64::new(0.0, 1.0), Complex64::new(-0.7, 0.0));
    for (method, order) in explicit.chain(projective.into_iter().zip(1..)).chain(imex) {
        let error = |h: f64| (method.split_amplification(a, b, h) - ((a + b) * h).exp()).norm();
        assert!(((error(0.02) / error(0.01)).log2() - f64::from(order + 1)).abs() < 0.05, "{method:?}");
    }
}

#[test]
fn only_the_corrected_method_integrates_t_exactly() {
    for tableau in &tableaux()[1..] {
        let (euler, heun) = (InnerMethod::ForwardEuler, InnerMethod::Heun);
        for (inner, depth) in [(euler, 0), (euler, 1), (heun, 0), (heun, 1)] {
            let levels = vec![Level::widest(3); depth];
            let error = |corrected| {
                let method = Projective::new(tableau.clone(), 1e-3, 2).unwrap().telescopic(levels.clone());
                let (mut ramp, mut y) = (Ode::new(1, |time, _, slope| slope[0] = time), vec![0.0]);
                let method = Method::Projective(method.with_inner_method(inner).corrected(corrected));
                Integrator::new().step(&method, &mut ramp, 0.0, 1.0, &mut y);
                (y[0] - 0.5).abs()
            };
            assert!(error(true) < 1e-15 && error(false) > 4e-4);
        }
    }
}

#[test]
fn widest_levels_match_gear_and_kevrekidis() {
    for (k, m) in (1..).zip([2.0, 3.0, 6.66, 8.32, 12.21, 14.24]) {
        assert!((Level::widest(k).m() - m).abs() < 0.0051, "K = {k}: {}", Level::widest(k).m());
    }
}

#[test]
fn unfit_tableaux_are_refused() {
    assert!(Tableau::new(&[&[0.5]], &[0.5, 0.6]).is_err());
    assert!(Tableau::new(&[&[0.5, 0.5]], &[0.5, 0.5]).is_err());
    for (node, weights) in [(0.25, [-1.0, 2.0]), (2.0, [0.75, 0.25]), (0.0, [0.5, 0.5])] {
        assert!(Projective::new(Tableau::new(&[&[node]], &weights).unwrap(), 1e-3, 2).is_err());
    }
}

#[test]
fn a_corrected_step_too_short_to_project_is_exact_for_a_parabola() {
    let method = Method::Projective(Projective::new(Tableau::rk4(), 0.1, 2).unwrap().corrected(true));
    let (mut ode, mut y) =
        (Ode::new(2, |_, y: &[f64], slope: &mut [f64]| slope.copy_from_slice(&[1.0, y[0]])), vec![0.0; 2]);
    Integrator::new().step(&method, &mut ode, 0.0, 0.27, &mut y);
    assert!((y[1] - 0.5 * 0.27 * 0.27).abs() < 1e-16);
}

#[test]
fn the_correction_follows_from_any_tableau() {
    // The error of a step in Σbc, Σbc² and ΣbAc, with δt = 1e-4.
    let defects = |a: &[&[f64]], b: &[f64]| {
        let method = Projective::of_any(Tableau::new(a, b).unwrap(), 1e-4, 3).unwrap().corrected(true);
        let mut powers =
            Ode::new(3, |t, y: &[f64], slope: &mut [f64]| slope.copy_from_slice(&[t, t * t, y[0]]));
        let mut y = vec![0.0; 3];
        Integrator::new().step(&Method::Projective(method), &mut powers, 0.0, 1.0, &mut y);
        [y[0] - 0.5, y[1] - 1.0 / 3.0, y[2] - 1.0 / 6.0].map(f64::abs)
    };
    for (node, weights) in [(0.25, [-1.0, 2.0]), (4.0, [0.875, 0.125]), (-1.0, [1.5, -0.5])] {
        assert!(defects(&[&[node]], &weights)[0] < 1e-15, "c = {node}");
    }
    let third = 1.0 / 3.0;
    let three_eighths =
        defects(&[&[third], &[-third, 1.0], &[1.0, -1.0, 1.0]], &[0.125, 0.375, 0.375, 0.125]);
    assert!(three_eighths[0] < 1e-15 && three_eighths[1].max(three_eighths[2]) < 1e-8, "{three_eighths:?}");
    assert!(Projective::of_any(Tableau::new(&[&[0.0]], &[0.5, 0.5]).unwrap(), 1e-3, 2).is_err());
}

#[test]
fn inner_steps_of_heun_follow_his_stability_function() {
    let method =
        Projective::new(Tableau::forward_euler(), 0.1, 3).unwrap().with_inner_method(InnerMethod::Heun);
    let lambda = Complex64::new(-9.0, 2.0);
    let inner = 1.0 + 0.1 * lambda + 0.005 * lambda * lambda;
    // Gear and Kevrekidis' ((M + 1)σ − M)σᴷ, with M = 6.
    let exact = (7.0 * inner - 6.0) * inner.powu(3);
    assert!((Method::Projective(method).amplification(lambda, 1.0) - exact).norm() < 1e-14);
}
