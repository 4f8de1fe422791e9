"""Fails if a file includes from a folder that it may not use, or if includes form a cycle.

A source and its header count as one, so two modules that call each other are a cycle too.
Usage: layers.py ROOT
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# Each folder may use those listed, and all that they may use. docs/architecture.md gives their jobs.
USES: dict[str, list[str]] = {
    "include": [],
    "kernels/physics": ["include"],
    "kernels": ["kernels/physics"],
    "kernels/cpu": ["kernels"],
    "kernels/cuda": ["kernels"],
    "host/common": ["kernels/physics"],
    "host/runtime": ["host/common", "kernels/cpu"],
    "host/geometry": ["host/common", "kernels/physics"],
    "host/fem": ["host/common", "kernels/physics"],
    "host/linalg": ["host/geometry", "host/runtime"],
    "host/mom": ["host/linalg"],
    "host/rcs": ["host/mom"],
    "host/field": ["host/geometry", "host/runtime"],
    "host/machines": ["host/field", "host/fem"],
    "host/io": ["host/geometry"],
    "host/commands": ["host/io", "host/rcs", "host/machines"],
    "host/cli": ["host/commands"],
    "host/mpi": ["host/cli"],
    "host/python": ["host/cli"],
}


def folder_of(path: str) -> str:
    return max((folder for folder in USES if path.startswith(folder + "/")), key=len, default=path)


def usable_from(folder: str) -> set[str]:
    return {folder}.union(*(usable_from(used) for used in USES.get(folder, [])))


def includes_of(file: Path) -> list[str]:
    names = re.findall(r'^#include "(.*)"', file.read_text(), flags=re.MULTILINE)
    return [f"include/{name}" if name.startswith("fieldsweep/") else name for name in names]


def main(root: Path) -> int:
    faults = []
    modules: dict[str, set[str]] = {}
    for file in sorted(path for top in ("include", "kernels", "host") for path in (root / top).rglob("*")):
        if file.suffix not in (".cpp", ".hpp", ".cu"):
            continue
        path = file.relative_to(root).as_posix()
        module = path.rpartition(".")[0]
        for included in includes_of(file):
            if folder_of(included) not in usable_from(folder_of(path)):
                faults.append(f"{path}: error: {folder_of(path)} may not include {included}")
            modules.setdefault(module, set()).update({included.rpartition(".")[0]} - {module})
    try:
        TopologicalSorter(modules).prepare()
    except CycleError as error:
        faults.append("error: a cycle of includes: " + " <- ".join(error.args[1]))
    print("\n".join(faults), end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
