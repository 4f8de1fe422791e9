"""These tests run on the package that Python finds, and compare it with the program that FIELDSWEEP_COMMAND names."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def nothing_is_printed(capfd):
    yield
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def examples():
    return ROOT / "examples"


class Program:
    """The compiled command, which has no Python in it."""

    path = os.environ.get("FIELDSWEEP_COMMAND", ROOT / "build/fieldsweep")

    def __init__(self, folder):
        self.folder = folder

    def run(self, command, case, *options):
        """`case` is a Path, or else TOML."""
        if isinstance(case, str):
            (self.folder / "case.toml").write_text(textwrap.dedent(case))
            case = "case.toml"
        return subprocess.run(
            [self.path, command, case, "-q", *options], cwd=self.folder, capture_output=True, text=True
        )

    def table(self, command, case, *options):
        done = self.run(command, case, "-o", "table.npy", *options)
        assert done.returncode == 0, done.stderr
        return np.load(self.folder / "table.npy")

    def assert_gives(self, result, command, case, *options):
        expected = self.table(command, case, *options)
        assert result.columns == list(expected.dtype.names)
        for name in result.columns:
            assert result[name].tobytes() == expected[name].tobytes(), name

    def assert_saves_alike(self, result, extensions, command, case):
        outputs = [word for extension in extensions for word in ("-o", f"theirs.{extension}")]
        assert self.run(command, case, *outputs).returncode == 0
        for extension in extensions:
            result.save(self.folder / f"ours.{extension}")
            ours, theirs = ((self.folder / f"{side}.{extension}").read_bytes() for side in ("ours", "theirs"))
            assert ours == theirs, extension


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def fresh_python(tmp_path):
    """Runs a script in a new interpreter, which must end well and print no error, and returns what it printed."""

    def run(script, *arguments):
        (tmp_path / "script.py").write_text(textwrap.dedent(script))
        done = subprocess.run(
            [sys.executable, "script.py", *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=300
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run
