"""Builds and runs the `rarefy` binary."""

import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def command():
    """Runs the binary with the given arguments, and fails unless it ends with the given status."""
    # With a test among the targets, cargo picks the features of `cargo test`, and reuses its build.
    targets = ["--bin", "rarefy", "--test", "cli"]
    build = ["cargo", "build", "--release", *targets, "--message-format=json-render-diagnostics"]
    lines = subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    built = (json.loads(line).get("executable") for line in lines)
    binary = next(path for path in built if path and Path(path).stem == "rarefy")

    def run(*arguments, status=0):
        result = subprocess.run([binary, *arguments], capture_output=True, encoding="utf-8", timeout=120)
        assert result.returncode == status, result.stderr
        return result

    return run
