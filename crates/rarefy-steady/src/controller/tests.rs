use super::*;

const LINEAR_SCHEME: Circumstances = Circumstances { is_limited: false, crossing_cycles: 40 };

/// A good step in a smooth gas, which is not yet near the answer.
const GOOD: Observation = Observation {
    least: 1e-2,
    after: 1e-3,
    correction: 0.02,
    distance: 0.05,
    was_cut_short: false,
    runs_backwards: false,
    has_jumps: false,
    margin: 0.0,
    is_solution: false,
};
const LOST: Observation = Observation { after: f64::INFINITY, ..GOOD };

fn at(stage: Stage) -> Controller {
    Controller::new(LINEAR_SCHEME, stage, 0, false)
}

/// Repeats an observation until the action is another than the `usual` one. Returns the cycles that took, too.
fn repeat(mut controller: Controller, seen: Observation, usual: Action) -> (Controller, Action, usize) {
    for cycles in 1..1000 {
        let action;
        (controller, action) = controller.after(&seen);
        if action != usual {
            return (controller, action, cycles);
        }
    }
    panic!("it never ends");
}

#[test]
fn only_a_smooth_start_near_the_answer_skips_first_order() {
    assert_eq!(Controller::first_stage(1e-3, false), Stage::Direct);
    assert_eq!(Controller::first_stage(1e-3, true), Stage::FirstOrder);
    assert_eq!(Controller::first_stage(1.0, false), Stage::FirstOrder);
    let solved = Observation { is_solution: true, ..GOOD };
    assert_eq!(at(Stage::Direct).after(&solved).1, Action::Converge);
    for seen in [LOST, Observation { correction: 0.6, ..GOOD }, Observation { has_jumps: true, ..solved }] {
        let (next, action) = at(Stage::Direct).after(&seen);
        assert_eq!((next.stage, next.caution, action), (Stage::FirstOrder, 0, Action::Begin(Origin::Best)));
    }
}

#[test]
fn no_small_step_converges_without_the_verdict() {
    let tiny = Observation { correction: 0.0, distance: 0.0, ..GOOD };
    for stage in [Stage::Direct, Stage::FirstOrder, Stage::HighOrder, Stage::Frozen] {
        let (_, action, cycles) = repeat(at(stage), tiny, Action::Accept);
        assert_eq!((action, cycles), (Action::Stall, 62), "{stage:?}");
    }
}

#[test]
fn the_solution_at_first_order_is_not_the_answer() {
    let (next, action) = at(Stage::FirstOrder).after(&Observation { is_solution: true, ..GOOD });
    assert_eq!((next.stage, action), (Stage::HighOrder, Action::Begin(Origin::Present)));
}

#[test]
fn first_order_goes_on_until_its_jumps_cannot_change() {
    let clear = Observation { margin: 0.06, ..GOOD };
    let (newton, action) = at(Stage::FirstOrder).after(&clear);
    assert_eq!(
        (newton.stage, newton.pace().length, action),
        (Stage::FirstOrder, f64::INFINITY, Action::Accept)
    );
    assert_eq!(newton.after(&Observation { margin: 0.04, ..GOOD }).1, Action::Accept);
    assert_eq!(newton.after(&clear).0.stage, Stage::HighOrder);
}

#[test]
fn a_rejection_shortens_the_step_and_successes_bring_newton_back() {
    let worse = Observation { least: 0.02, after: 0.3, ..GOOD };
    let mut controller = at(Stage::HighOrder);
    let mut course = Vec::new();
    for seen in [worse, LOST, GOOD, GOOD, GOOD, Observation { correction: 2.0, ..GOOD }] {
        let action;
        (controller, action) = controller.after(&seen);
        course.push((action == Action::Accept, controller.pace().length));
    }
    let wanted =
        [(false, 2.5), (false, 0.625), (true, 2.5), (true, 10.0), (true, f64::INFINITY), (true, 10.0)];
    assert_eq!(course, wanted);
}

#[test]
fn a_step_stays_short_while_the_residual_does_not_fall() {
    let shortened = at(Stage::FirstOrder).after(&LOST).0;
    let (next, action) = shortened.after(&Observation { after: 0.02, correction: 0.3, ..GOOD });
    assert_eq!((action, next.pace()), (Action::Accept, shortened.pace()));
}

#[test]
fn a_small_residual_may_rise_but_newton_may_not_leap() {
    assert_eq!(at(Stage::HighOrder).after(&Observation { least: 1e-9, ..GOOD }).1, Action::Accept);
    assert_eq!(at(Stage::HighOrder).after(&Observation { correction: 1e6, ..GOOD }).1, Action::Reject);
    assert_eq!(at(Stage::HighOrder).after(&Observation { after: f64::NAN, ..GOOD }).1, Action::Reject);
}

#[test]
fn a_step_in_pseudo_time_must_not_run_backwards() {
    let backwards = Observation { runs_backwards: true, ..GOOD };
    assert_eq!(at(Stage::FirstOrder).after(&backwards).1, Action::Reject);
    // Newton's steps follow no time, and in a shear flow they often point that way.
    assert_eq!(at(Stage::HighOrder).after(&backwards).1, Action::Accept);
}

#[test]
fn steps_that_get_nowhere_are_halved_for_the_rest_of_the_stage() {
    let mut controller = at(Stage::HighOrder);
    let mut shares = Vec::new();
    for seen in [GOOD, GOOD, GOOD, GOOD, GOOD, Observation { after: 1e-6, ..GOOD }] {
        controller = controller.after(&seen).0;
        shares.push(controller.pace().share);
    }
    assert_eq!(shares, [1.0, 1.0, 1.0, 1.0, 0.5, 0.5]);
}

#[test]
fn a_guess_that_fails_is_dropped_once() {
    let (next, action) = Controller::new(LINEAR_SCHEME, Stage::FirstOrder, 0, true).after(&LOST);
    assert_eq!(action, Action::Begin(Origin::Nominal));
    let (_, action, cycles) = repeat(next, LOST, Action::Reject);
    assert_eq!((action, cycles), (Action::Stall, 4));
}

#[test]
fn a_scheme_that_fails_gets_more_first_order_and_at_last_gives_up() {
    for seen in [Observation { was_cut_short: true, ..GOOD }, GOOD] {
        let fail = |caution| {
            let (next, action, _) =
                repeat(Controller::new(LINEAR_SCHEME, Stage::HighOrder, caution, true), seen, Action::Accept);
            (next.stage, next.caution, action)
        };
        assert_eq!(fail(0), (Stage::FirstOrder, 1, Action::Begin(Origin::Best)));
        assert_eq!(fail(3), (Stage::HighOrder, 3, Action::Stall));
    }
}

#[test]
fn short_steps_are_tried_before_giving_up() {
    let last = Controller::new(LINEAR_SCHEME, Stage::HighOrder, MOST_RETREATS, false);
    assert_eq!(last.after(&Observation { was_cut_short: true, ..GOOD }).1, Action::Accept);
}

#[test]
fn a_shock_gets_the_time_to_cross_the_mesh() {
    let moving = Observation { correction: 2.0, distance: 3.0, ..GOOD };
    let (_, action, cycles) = repeat(at(Stage::FirstOrder), moving, Action::Accept);
    assert_eq!((action, cycles), (Action::Stall, 102));
}

#[test]
fn weights_that_switch_are_frozen_unless_the_steps_are_large() {
    let weno =
        Controller::new(Circumstances { is_limited: true, ..LINEAR_SCHEME }, Stage::HighOrder, 0, false);
    assert_eq!(weno.pace().share, 0.5);
    for (distance, wait) in [(1e-4, 10), (0.05, 18)] {
        let (next, action, cycles) = repeat(weno, Observation { distance, ..GOOD }, Action::Accept);
        assert_eq!((next.stage, action, cycles), (Stage::Frozen, Action::Begin(Origin::Best), wait));
    }
    assert_eq!(
        repeat(weno, Observation { correction: 0.2, ..GOOD }, Action::Accept).0.stage,
        Stage::FirstOrder
    );
}

#[test]
fn weno_starts_from_its_linear_scheme_however_far_that_gets() {
    let limited = Circumstances { is_limited: true, ..LINEAR_SCHEME };
    let solved = Observation { is_solution: true, ..GOOD };
    let linear = Controller::new(limited, Stage::FirstOrder, 0, false).after(&solved).0;
    assert_eq!((linear.stage, linear.pace().share), (Stage::Linear, 1.0));
    let courses = [
        (solved, Origin::Present, 1),
        (Observation { distance: 1e-5, ..GOOD }, Origin::Present, 1),
        (Observation { distance: 1e-3, ..GOOD }, Origin::Best, 10),
        (GOOD, Origin::Best, 10),
        (Observation { was_cut_short: true, ..GOOD }, Origin::Best, 1),
        (LOST, Origin::Best, 1),
    ];
    for (seen, origin, wait) in courses {
        let (next, action, cycles) = repeat(linear, seen, Action::Accept);
        assert_eq!(
            (next.stage, next.caution, action, cycles),
            (Stage::HighOrder, 0, Action::Begin(origin), wait)
        );
    }
}
