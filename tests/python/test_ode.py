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
    assert coarse.success and coarse.y.shape == (2, 11) and coarse.nfev == 10 * order * 3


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
