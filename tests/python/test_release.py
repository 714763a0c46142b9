"""Every public name that a release had is still there. Additions pass, and removals and renames fail.

A list has a line `place: name name …` for the package, each class and each call. A place that ends in `()`
has the names of its parameters, and `0=case` says that `case` may be given as the first argument.
"""

import inspect
from functools import reduce
from pathlib import Path

import pytest

import rarefy

FIXTURES = Path(__file__).parents[2] / "crates/rarefy-cli/tests/fixtures"
RELEASES = ["51cd215"]


def parameters(function):
    accepted = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    by_name = {each.name for each in accepted if each.kind is not each.POSITIONAL_ONLY}
    positional = [each.name for each in accepted if each.kind is not each.KEYWORD_ONLY]
    return by_name | {f"{index}={name}" for index, name in enumerate(positional)}


def members(kind):
    """Methods and properties, and the attributes or keys that are only declared."""
    declared = (name for base in kind.__mro__ for name in inspect.get_annotations(base))
    return {*dir(kind), *declared}


def names_in(place):
    path = place.removesuffix("()").split(".")[1:]
    found = reduce(getattr, path, rarefy)
    if place.endswith("()"):
        return parameters(found)
    if found is rarefy:
        return {name for name in [*rarefy.__all__, "__version__"] if hasattr(rarefy, name)}
    return members(found)


@pytest.mark.parametrize("release", RELEASES)
def test_the_names_of_a_release_are_still_there(release):
    lines = (FIXTURES / f"release-{release}/names/python.txt").read_text(encoding="utf-8").splitlines()
    assert lines
    missing = []
    for line in lines:
        place, promised = line.split(": ")
        present = names_in(place)
        missing += [f"{place}: {name}" for name in promised.split() if name not in present]
    assert not missing
