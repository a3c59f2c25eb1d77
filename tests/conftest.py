import json
import os
from pathlib import Path

# Before numpy loads: test workers that each start a pool of BLAS threads only slow each other down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from pymapdl_sed.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture
def outside():
    """The path of a file of other people's data, which is not ours to ship."""

    def find(name):
        path = Path(os.environ.get("PYMAPDL_SED_OUTSIDE", ROOT.parent / "shared" / "outside")) / name
        if not path.exists():
            pytest.skip(f"{name} is not here; set PYMAPDL_SED_OUTSIDE to its folder")
        return path

    return find


@pytest.fixture
def reference():
    """The path of one of the reference tables that ship with the package."""
    return lambda name: ROOT / "pymapdl_sed" / "data" / name


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def write(tmp_path):
    """Write a text file into the test's folder."""

    def write_file(name, text):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def cli():
    """Run the command line. With `--format json`, the result has `rows`."""

    def invoke(*arguments):
        result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
        result.rows = json.loads(result.stdout) if "json" in arguments and result.stdout else None
        return result

    return invoke


@pytest.fixture
def terminal(monkeypatch):
    """Make the command line print as on a terminal of some width, or with None as into a pipe."""
    return lambda width: monkeypatch.setattr("pymapdl_sed.cli.common.terminal_width", lambda _: width)
