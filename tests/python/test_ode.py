"""`solve_ivp` against exact solutions."""

import numpy as np
import pytest

import rarefy

EPSILON = 1e-9


def relaxation(t, y):
    """y₁ relaxes to cos(t)·y₀, so that y₀ → exp(sin t)."""
    return [y[1], (np.cos(t) * y[0] - y[1]) / EPSILON]


def solve(fun=relaxation, t_span=(0, 1), y0=(1, 0), **options):
    return rarefy.solve_ivp(fun, t_span, y0, **{"step": 0.1, "inner_step": EPSILON, **options})


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_each_method_has_its_order_at_a_cost_free_of_epsilon(order):
    method = "pfe" if order == 1 else f"prk{order}"
    coarse, fine = (solve(method=method, step=step) for step in (0.1, 0.05))
    errors = [abs(solution.y[0] - np.exp(np.sin(solution.t))).max() for solution in (coarse, fine)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.2)
    assert coarse.success and coarse.y.shape == (2, 11)
    # Inner steps alone reach the very end.
    assert 0 <= coarse.nfev - 10 * order * 3 <= 12


@pytest.mark.parametrize("method", ["pfe", "prk2", "prk3", "prk4"])
@pytest.mark.parametrize(
    "options", [{}, {"corrected": False}, {"levels": [2]}, {"t_eval": [0.9995]}, {"rtol": 1e-4}]
)
def test_a_forcing_is_asked_only_for_times_within_the_span(method, options):
    times = []

    def follow(t, y):
        times.append(t)
        return [(t - y[0]) / 1e-3]

    solution = solve(follow, y0=[0], method=method, inner_step=1e-3, **options)
    assert solution.success and min(times) == 0 and max(times) <= 1
    # The forcing is not frozen at the end either, so y still lags by ε.
    assert solution.y[0, -1] == pytest.approx(solution.t[-1] - 1e-3, abs=2e-5)


@pytest.mark.parametrize("method", ["prk2", "prk3", "prk4"])
@pytest.mark.parametrize("rtol", [1e-3, 1e-5, 1e-7])
def test_the_error_follows_the_tolerance(method, rtol):
    solution = solve(t_span=(0, 3), method=method, step=None, rtol=rtol, atol=rtol)
    error = abs(solution.y[0] - np.exp(np.sin(solution.t))).max()
    assert solution.success and solution.t[-1] == 3
    assert rtol / 100 < error < 4 * rtol * solution.t.size


def test_steps_close_in_on_a_pulse_and_keep_below_the_longest():
    solution = solve(
        lambda t, y: [np.exp(-(((t - 0.5) / 0.02) ** 2))], y0=[0], step=0.05, atol=1e-9, rtol=1e-9
    )
    assert solution.y[0, -1] == pytest.approx(0.02 * np.sqrt(np.pi), abs=1e-8)
    assert np.diff(solution.t).max() == pytest.approx(0.05)


def test_a_tolerance_that_cannot_be_met_is_reported():
    solution = solve(lambda t, y: y**2, (0, 2), [1], step=None, rtol=1e-6)
    assert not solution.success and "tolerance" in solution.message
    assert solution.t[-1] == pytest.approx(1, abs=1e-3) and (np.diff(solution.t) > 0).all()


def solve_within(tolerance, fun, t_span, y0, **options):
    """A successful solution, for which `fun` was called only within the span."""

    def watched(t, y):
        assert t_span[0] <= t <= t_span[1]
        return fun(t, y)

    solution = rarefy.solve_ivp(watched, t_span, y0, rtol=tolerance, atol=tolerance, **options)
    assert solution.success, solution.message
    return solution


@pytest.mark.parametrize("method", ["pfe", "prk2", "prk3", "prk4"])
@pytest.mark.parametrize(
    ("end", "options"),
    [(1, {"t_eval": [2e-6]}), (1, {"t_eval": [1.3e-5]}), (5e-6, {}), (1e-4, {"step": 2e-6})],
)
def test_a_tolerance_holds_within_a_fast_transient(method, end, options):
    solution = solve_within(
        1e-8, lambda t, y: -y / 1e-6, (0, end), [1], method=method, inner_step=1e-6, **options
    )
    assert solution.y[0] == pytest.approx(np.exp(-solution.t / 1e-6), abs=1e-7)


def test_a_tolerance_holds_in_a_transient_that_begins_within_a_step():
    solution = solve_within(
        1e-8, lambda t, y: ((t > 0.5) - y) / 1e-6, (0, 1), [0], inner_step=1e-6, t_eval=[0.500002, 1]
    )
    assert solution.y[0] == pytest.approx([1 - np.exp(-2), 1], abs=1e-7)


def test_a_transient_may_be_shorter_than_the_round_off_of_t():
    solution = solve_within(1e-8, lambda t, y: (2 - y) / 1e-9, (1e9, 1e9 + 1), [1], inner_step=1e-9)
    assert solution.y[0, 0] == 1 and solution.y[0, 1:] == pytest.approx(2, abs=1e-7)
    assert solution.t[-1] == 1e9 + 1 and (np.diff(solution.t) > 0).all()


@pytest.mark.parametrize(
    ("epsilon", "inner_step", "tolerance", "end"),
    [
        pytest.param(1e-3, 1e-3, 1e-8, 1, id="inner steps err by more than the tolerance"),
        pytest.param(1e-4, 1e-4, 1e-9, 0.3, id="so do those that would land"),
        pytest.param(1e-3, 1e-3, 1e-10, 2, id="no step can project"),
        pytest.param(1e-3, 1e-1, 1e-6, 1, id="inner steps are unstable"),
        pytest.param(1e-3, 1e-6, 1e-6, 2, id="stability limits the projective steps"),
    ],
)
def test_a_tolerance_holds_on_the_slow_solution(epsilon, inner_step, tolerance, end):
    def follow(t, y):
        return [y[1], -y[0], (y[0] - y[2]) / epsilon]

    solution = solve_within(tolerance, follow, (0, end), [1, 0, 1], inner_step=inner_step)
    t = solution.t
    follower = (np.cos(t) + epsilon * np.sin(t) + epsilon**2 * np.exp(-t / epsilon)) / (1 + epsilon**2)
    assert abs(solution.y - [np.cos(t), -np.sin(t), follower]).max() < 4 * tolerance


@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
def test_a_nonlinear_transient_that_inner_steps_overshoot_is_resolved(tolerance):
    # As in Robertson's problem, the fast mode is absent at the start and grows with y.
    solution = solve_within(tolerance, lambda t, y: 1e3 * (1 - y**2), (0, 4), [0], inner_step=9e-4)
    assert solution.y[0] == pytest.approx(np.tanh(1e3 * solution.t), abs=10 * tolerance)


def test_lower_levels_cross_the_transients_of_a_telescopic_method():
    rates = np.array([1, 1e6, 1e12])
    options = {"inner_step": 1e-12, "levels": [(2, 1e6 - 3)], "t_eval": [2e-12, 2e-6, 1]}
    solution = solve_within(1e-6, lambda t, y: -rates * y, (0, 1), np.ones(3), **options)
    assert solution.y == pytest.approx(np.exp(-np.outer(rates, solution.t)), abs=1e-5)
    assert solution.nfev < 10_000


def test_a_tolerance_gives_up_after_max_steps_and_says_why():
    solution = solve(step=None, rtol=1e-6, inner_step=1e3 * EPSILON, max_steps=200)
    assert not solution.success and solution.t.size <= 201
    assert "max_steps = 200" in solution.message and "lower inner_step" in solution.message


@pytest.mark.parametrize("options", [{"step": 2e-3}, {"step": None, "t_eval": np.linspace(0, 1, 500)}])
def test_steps_that_are_asked_for_do_not_count_towards_max_steps(options):
    solution = solve(rtol=1e-3, max_steps=100, **options)
    assert solution.success and solution.y[0, -1] == pytest.approx(np.exp(np.sin(1)))


def test_steps_land_on_the_times_asked_for():
    solution = solve(t_eval=[0.25, 0.3, 0.77])
    assert solution.t.tolist() == [0.25, 0.3, 0.77]
    assert solution.y[0] == pytest.approx(np.exp(np.sin(solution.t)), rel=1e-5)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_levels_cover_a_spread_spectrum_on_which_plain_projection_fails():
    rates = np.logspace(0, 5, 30)
    problem = {"fun": lambda t, y: -rates * y, "y0": np.ones(30), "step": 0.005, "inner_step": 1e-5, "k": 3}
    plain = solve(**problem, method="pfe")
    assert not plain.success and "inner_step" in plain.message
    assert plain.t[-1] < 1 and np.isfinite(plain.y).all()
    telescopic = solve(**problem, method="pfe", levels=[3, (3, 6.5)])
    assert telescopic.y[:, -1] == pytest.approx(np.exp(-rates), abs=1e-3)


@pytest.mark.parametrize("exception", [ValueError("mine"), KeyboardInterrupt()])
def test_an_exception_passes_through_at_once(exception):
    times = []

    def fail(t, y):
        times.append(t)
        raise exception

    with pytest.raises(type(exception)) as caught:
        solve(fail)
    assert caught.value is exception and times == [0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fun": lambda t, y: [1]}, "shape"),
        ({"fun": lambda t, y: None}, "real numbers"),
        ({"y0": [1j, 0]}, "y0"),
        ({"t_span": (1, 0)}, "t_span"),
        ({"t_eval": [0.5, 2]}, "t_eval"),
        ({"step": 0}, "step"),
        ({"step": None}, "rtol"),
        ({"rtol": -1}, "rtol"),
        ({"atol": [1, 2, 3]}, "atol"),
        ({"rtol": 1e-6, "corrected": False}, "corrected"),
        ({"rtol": 1e-6, "max_steps": -1}, "max_steps"),
        ({"inner_step": np.nan}, "inner step"),
        ({"method": "RK45"}, "prk4"),
        ({"k": -1}, "k must"),
        ({"levels": [(2, -1)]}, "M must"),
        ({"levels": [9] * 20}, "fewer levels"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(rarefy.InputError, match=message):
        solve(**options)
