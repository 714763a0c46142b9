"""Bodies, given as arrays, and their loads."""

import numpy as np
import pytest

import rarefy

ANGLES = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
CIRCLE = 0.5 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
CASE = {
    "space": {"x": {"from": -1, "to": 1, "cells": 16}, "y": {"from": -1, "to": 1, "cells": 16}},
    "collision": {"epsilon": 0.1},
    "initial": {"rho": 1, "ux": 0.3, "T": 1},
    "boundary": {"x": "periodic", "y": "periodic"},
    "body": {"disc": {"points": CIRCLE}},
    "time": {"end": 0.05},
}


def test_an_array_of_points_is_the_body_of_its_expression():
    polygon = rarefy.run(CASE)
    circle = rarefy.run(CASE, set={"body.disc.solid": "x^2 + y^2 < 0.25"})
    drag = polygon.summary["bodies"][0]["force"][0]
    assert drag > 0.1
    assert drag == pytest.approx(circle.summary["bodies"][0]["force"][0], rel=1e-3)
    assert np.array_equal(polygon.solid == 1, polygon.volume == 0)

    loads = polygon.surface_loads["disc"]
    assert loads["area"] @ (loads["shear_x"] - loads["pressure"] * loads["normal_x"]) == pytest.approx(drag)


def test_the_start_may_be_missing_inside_a_body():
    def rho(x, y):
        return np.where(np.hypot(x, y) < 0.3, np.nan, 1.0)

    given = rarefy.run(CASE, initial={"rho": rho, "ux": 0.3, "T": 1})
    assert given.rho.tobytes() == rarefy.run(CASE).rho.tobytes()


def test_an_unknown_body_is_refused():
    with pytest.raises(rarefy.InputError, match="its bodies are: disc"):
        rarefy.Simulation(CASE).surface_loads("plate")
