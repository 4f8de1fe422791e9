"""Follows a tutorial: saves each case under the name in its first line, and runs each block of commands or of Python.

Usage: tutorials.py PAGE BUILD_DIR [FOLDER]

The files go to FOLDER, or to a temporary one.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def follow(page: Path, build: Path, folder: Path) -> None:
    shutil.copy(page.parents[1] / "examples" / "probe.geo", folder)
    environment = os.environ | {"PATH": f"{build}:{os.environ['PATH']}", "PYTHONPATH": str(build / "python")}
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    assert blocks, "the page has no blocks"
    for language, text in blocks:
        if language == "toml":
            (folder / text.splitlines()[0].removeprefix("# ")).write_text(text)
        else:
            program = {"sh": ["bash", "-exc"], "python": [sys.executable, "-c"]}[language]
            subprocess.run([*program, text], cwd=folder, env=environment, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        follow(*(Path(word).resolve() for word in [*sys.argv[1:], temporary][:3]))
