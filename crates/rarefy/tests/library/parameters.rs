//! What becomes of the time-stepping parameters that a case sets by hand.

use rarefy::{Case, ErrorKind, Result, Simulation, exact_euler, plan, solve};

/// A coarse Sod problem whose `[time]` table has these keys besides `end`.
fn sod(epsilon: f64, time: &str) -> Result<Case> {
    let time = format!("{{ end = 0.15, {time} }}");
    let epsilon = format!("{epsilon:e}");
    let grids = [("space.x.cells", "50"), ("velocity.x.nodes", "40")];
    Case::load_with("sod", grids.into_iter().chain([("collision.epsilon", &*epsilon), ("time", &time)]))
}

/// Runs to the end with no warning of instability, no retry, and an answer close to Euler's.
fn assert_runs_well(case: &Case) -> Simulation {
    let mut simulation = solve(case).unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
    let (fields, exact) = (simulation.fields(), exact_euler(case, 0.15).unwrap());
    let error = fields["rho"].iter().zip(&exact["rho"]).map(|(a, b)| (a - b).abs()).sum::<f64>() / 50.0;
    let is_warned = simulation.take_warnings().iter().any(|warning| warning.contains("unstable"));
    let retries = simulation.summary().retries;
    assert!(error < 0.025 && !is_warned && retries == 0, "{error} {is_warned} {retries}\n{}", case.to_toml());
    simulation
}

#[test]
fn parameters_that_are_set_are_obeyed() {
    for (epsilon, time, stages) in [
        (1e-5, "method = 'prk4', step = 0.002, inner_step = 0.99e-5, k = 3", 16),
        (1e-5, "method = 'prk3', cfl = 0.1, inner_step = 0.99e-5, k = 3", 12),
        (2e-3, "method = 'rk4', step = 0.002", 4),
    ] {
        let case = sod(epsilon, time).unwrap();
        let summary = assert_runs_well(&case).summary();
        assert!(time.contains(&summary.method), "{time}");
        assert_eq!(
            (summary.step, summary.steps, summary.rhs_evaluations),
            (0.002, 75, 75 * stages),
            "{time}"
        );
        assert_eq!(summary.inner_step.zip(summary.k), (stages > 4).then_some((0.99e-5, 3)), "{time}");

        let mut simulation = Simulation::new(&case).unwrap();
        simulation.step().unwrap();
        assert_eq!(simulation.time(), 0.002, "a step that is set does not start gently");
    }
}

#[test]
fn a_named_method_gets_only_its_missing_parameters_planned() {
    for mask in 0..8 {
        let is_set = |bit: usize| mask >> bit & 1 == 1;
        let keys = [", step = 0.003", ", inner_step = 0.9e-5", ", k = 4"];
        let given: String = (0..3).filter(|&bit| is_set(bit)).map(|bit| keys[bit]).collect();
        let case = sod(1e-5, &format!("method = 'prk4'{given}")).unwrap();
        let (planned, summary) = (plan(&case).unwrap(), assert_runs_well(&case).summary());
        assert!(planned.method == "prk4" && summary.method == "prk4" && !planned.corrected, "{given}");
        let kept = [summary.step == 0.003, summary.inner_step == Some(0.9e-5), summary.k == Some(4)];
        assert_eq!([kept[0], kept[1], kept[2] || !is_set(2)], [is_set(0), is_set(1), true], "{given}");
    }
}

#[test]
fn a_named_method_is_kept_where_another_would_be_cheaper() {
    for method in ["rk3", "rk4", "prk3", "prk4", "telescopic", "imex2", "imex3"] {
        let case = sod(3e-4, &format!("method = '{method}'")).unwrap();
        assert_eq!(assert_runs_well(&case).summary().method, method);
    }
}

#[test]
fn telescopic_levels_are_planned_to_carry_a_step_that_is_too_long_for_sound() {
    let summary = assert_runs_well(&sod(1e-5, "method = 'telescopic', cfl = 2").unwrap()).summary();
    assert_eq!((summary.step, summary.steps), (0.04, 4));
}

#[test]
fn unstable_parameters_warn_first_with_values_that_work() {
    for (epsilon, time) in [
        (2e-3, "method = 'prk4', cfl = 0.8, inner_step = 2e-3, k = 1"),
        (1e-5, "method = 'prk4', cfl = 2, inner_step = 1e-5, k = 2"),
        (1e-5, "method = 'prk4', cfl = 0.4, inner_step = 3e-5, k = 2"),
        (1e-9, "method = 'prk3', cfl = 0.4, inner_step = 1e-5, k = 2"),
        (1e-3, "method = 'rk4', cfl = 0.4"),
        (1e-5, "method = 'imex3', cfl = 2"),
        (1e-5, "method = 'telescopic', inner_step = 3e-5"),
        (1e-5, "method = 'auto', cfl = 2"),
    ] {
        let case = sod(epsilon, time).unwrap();
        let mut simulation = Simulation::new(&case).unwrap();
        let warnings = simulation.take_warnings();
        let warning = warnings.iter().find(|warning| warning.contains("is unstable")).expect(time);
        assert!(plan(&case).unwrap().warnings.contains(warning), "{time}");

        let error = simulation.run().expect_err(time);
        assert_eq!(error.kind(), ErrorKind::RunFailed, "{time}");

        // "…; prk4 with step = …, inner_step = …, k = … is stable; …"
        let advice = warning.split("; ").find_map(|part| part.strip_suffix(" is stable")).expect(warning);
        let (method, values) = advice.split_once(" with ").expect(warning);
        assert_runs_well(&sod(epsilon, &format!("method = '{method}', {values}")).unwrap());
    }
}

#[test]
fn impossible_parameters_are_bad_input() {
    for time in [
        "method = 'prk4', step = 0.004, inner_step = 0.002, k = 2",
        "method = 'prk4', step = 0.004, inner_step = 0.005",
        "method = 'auto', cfl = 0.2, inner_step = 0.005",
        "method = 'prk4', inner_step = 0",
        "method = 'prk4', k = -1",
        "method = 'rk4', step = -0.004",
        "method = 'rk4', k = 2",
        "method = 'imex3', inner_step = 1e-5",
        "step = 0.004, cfl = 0.2",
    ] {
        let error = sod(1e-5, time).and_then(|case| Simulation::new(&case)).err().expect(time);
        assert_eq!(error.kind(), ErrorKind::BadInput, "{time}");
        let key = error.key().and_then(|key| key.strip_prefix("time.")).expect(time);
        assert!(
            time.contains(&format!("{key} = ")) && error.to_string().contains("help: "),
            "{time}: {error}"
        );
    }
}

#[test]
fn a_planned_projective_run_ends_with_the_heat_flux_of_fouriers_law() {
    let epsilon = 1e-9;
    let case = rarefy::Case::load_with(
        "density-wave",
        [("time", "{ end = 0.1, method = 'prk4' }"), ("collision.epsilon", "1e-9")],
    );
    let fields = rarefy::solve(&case.unwrap()).unwrap().fields();
    let (x, temperature, p) = (&fields["x"], &fields["T"], &fields["p"]);
    // With one velocity dimension, q = −(3/2)·pε·∂T/∂x.
    let fourier =
        |i: usize| -1.5 * p[i] * epsilon * (temperature[i + 1] - temperature[i - 1]) / (x[i + 1] - x[i - 1]);
    let largest = |value: &dyn Fn(usize) -> f64| (1..x.len() - 1).map(|i| value(i).abs()).fold(0.0, f64::max);
    assert!(largest(&|i| fields["qx"][i] - fourier(i)) < 0.05 * largest(&fourier));
}

#[test]
fn telescopic_levels_that_are_set_are_obeyed_and_bad_ones_refused() {
    let case = sod(1e-5, "method = 'telescopic', levels = [[2, 1.5], [1, 1]], cfl = 0.3").unwrap();
    assert_eq!(plan(&case).unwrap().levels, [(2, 1.5), (1, 1.0)]);
    assert_eq!(Case::from_toml(&case.to_toml()).unwrap().to_toml(), case.to_toml());
    assert_runs_well(&case);
    for time in [
        "method = 'prk4', levels = [[2, 1.5]]",
        "method = 'telescopic', levels = [2, 1.5]",
        "method = 'telescopic', levels = [[2.5, 1]]",
        "method = 'telescopic', levels = [[2, -1]]",
        "method = 'telescopic', levels = [[99, 1], [99, 1], [99, 1], [99, 1], [99, 1]]",
    ] {
        let error = sod(1e-5, time).expect_err(time).to_string();
        assert!(error.contains("time.levels"), "{error}");
    }
}

#[test]
fn a_tableau_reads_back_in_any_form_and_a_bad_one_is_refused_with_its_condition() {
    let kutta =
        sod(1e-5, "method = 'prk', tableau = { a = [[], [0.5], [-1, 2]], b = ['1/6', '2/3', '1/6'] }")
            .unwrap();
    assert_eq!(plan(&kutta).unwrap().order, Some(3));
    assert_eq!(Case::from_toml(&kutta.to_toml()).unwrap().to_toml(), kutta.to_toml());
    for a in ["[[0.5], [-1, 2]]", "[[0, 0, 0], [0.5, 0, 0], [-1, 2, 0]]"] {
        let same = kutta.set_all([("time.tableau.a", a), ("time.tableau.c", "[0, 0.5, 1]")]).unwrap();
        assert_eq!(same.to_toml(), kutta.to_toml());
    }
    assert!(!kutta.set("time.method", "imex3").unwrap().to_toml().contains("tableau"));
    for (time, condition) in [
        ("method = 'rk', tableau = { a = [[0.5]], b = [1] }", "aᵢⱼ = 0"),
        ("method = 'rk', tableau = { a = [[0, 1], [1]], b = [0.5, 0.5] }", "row 1 has 1.0 in column 2"),
        ("method = 'rk', tableau = { a = [[], [1]], b = [0.5, 0.6] }", "Σbᵢ = 1"),
        ("method = 'rk', tableau = { a = [[], [1]], b = [0.5, 0.5], c = [0, 0.5] }", "cᵢ = Σⱼaᵢⱼ"),
        ("method = 'rk', tableau = { a = [[], [1], [1]], b = [0.5, 0.5, 0] }", "too short"),
        ("method = 'rk', tableau = { a = [[], [1]], b = [1] }", "2 rows"),
        ("method = 'rk', tableau = { a = [], b = [] }", "0 weights"),
        ("method = 'prk', tableau = { a = [[], [0]], b = [0.5, 0.5] }", "cᵢ ≠ 0"),
        ("method = 'rk4', tableau = { a = [[]], b = [1] }", "does not apply"),
        ("method = 'prk'", "is missing"),
    ] {
        let error = sod(1e-5, time).expect_err(time).to_string();
        assert!(error.starts_with("time.tableau") && error.contains(condition), "{error}");
    }
}

#[test]
fn planned_levels_are_recorded_and_repeat_the_run() {
    let case = sod(1e-5, "method = 'telescopic', cfl = 0.3").unwrap();
    let case = case
        .set_all([
            ("collision.frequency", "rho"),
            ("initial.rho", "1 + 0.7*sin(2*pi*x)"),
            ("time.end", "0.01"),
        ])
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut first = Simulation::new(&case).unwrap();
    rarefy::Run::new(folder.path()).plots(false).solve(&mut first).unwrap();
    assert!(!first.summary().levels.is_empty() && first.summary().replans == 0);

    let text = std::fs::read_to_string(folder.path().join("case.toml")).unwrap();
    let pinned = ["levels =", "k =", "inner_step ="]
        .iter()
        .fold(text, |text, key| text.replace(&format!("# {key}"), key));
    let second = rarefy::solve(&Case::from_toml(&pinned).unwrap()).unwrap();
    assert!(second.case().to_toml().contains("\nlevels = [["));
    assert_eq!(
        (second.summary().levels, second.distribution()),
        (first.summary().levels, first.distribution())
    );
}

#[test]
fn given_levels_get_steps_that_are_stable_and_accurate_at_any_epsilon() {
    for epsilon in ["1", "1e-2", "1e-3", "1e-5"] {
        let wave = Case::load_with("density-wave", [("collision.epsilon", epsilon)]).unwrap();
        let exact = rarefy::solve(&wave).unwrap().fields();
        let run = rarefy::solve(
            &wave.set_all([("time.method", "telescopic"), ("time.levels", "[[2, 3]]")]).unwrap(),
        )
        .unwrap();
        let error =
            run.fields()["rho"].iter().zip(&exact["rho"]).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        assert!(error < 2e-5 && run.warnings().is_empty(), "{epsilon}: {error:e}");
    }
}

#[test]
fn auto_finds_the_k_that_inner_steps_of_second_order_need() {
    let case =
        Case::load_with("density-wave", [("collision.epsilon", "1e-10"), ("time.inner", "rk2")]).unwrap();
    assert!(rarefy::plan(&case).unwrap().rhs_evaluations < 10_000);
}

#[test]
fn a_rounded_tableau_is_corrected_or_refused() {
    let ralston = |node: &str| {
        let time = format!(
            "{{ end = 1, method = 'prk', corrected = true, tableau = {{ a = [[], [{node}]], b = [0.25, 0.75] }} }}"
        );
        Case::load_with("sod", [("time", time)]).and_then(|case| rarefy::plan(&case))
    };
    let plan = ralston("0.66666667").unwrap();
    assert!(plan.corrected && plan.order == Some(2));
    assert!(ralston("0.6667").unwrap_err().to_string().contains("misses Σbᵢcᵢ = ½"));
}
