"""Any command of the program, and those that need nothing but their tables."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._table import Contents, Table
from ._values import Case, FilePath, Progress, Value, checked_text, frozen_keys, make_case, refuse


class Request(NamedTuple):
    """It mirrors CommandRequest and commands::Embedding."""

    command: str
    case: Case | None = None  # in place of `input`
    input: str = ""
    overrides: dict[str, Any] = {}
    options: dict[str, str] = {}
    outputs: tuple[str, ...] = ()
    amplitudes: bool = False
    currents: bool = False


class Answer(NamedTuple):
    contents: Contents
    amplitudes: NDArray[np.complex128]
    currents: list[dict[str, Any]]


def execute(request: Request, device: str, threads: int | None, progress: Progress | None) -> Answer:
    layout, rows, report, text, amplitudes, currents = _core.run(request, device, threads, progress)
    return Answer(Contents(layout, list(rows.T), json.loads(report), text), amplitudes, currents)


def _option_text(value: Any, name: str) -> str:
    """A frozen value as it would be typed after its option."""
    if isinstance(value, tuple | np.ndarray):
        return "[" + ",".join(_option_text(item, name) for item in value) + "]"
    if isinstance(value, float):
        return repr(float(value))
    if not isinstance(value, str) or not value:
        refuse(name, value, "give True, a number, a string or a list")
    return value


def run(
    command: str,
    case: FilePath | Mapping[str, Value] | None = None,
    *,
    set: Mapping[str, Value] | None = None,
    output: FilePath | Sequence[FilePath] = (),
    device: str = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Value,
) -> Table:
    """Runs any command, such as "rcs" or "maglev", and returns its table. Numbers are in SI and degrees.

    case      what the command takes on the command line, or a dict of the case's tables. In a dict, a source, a Surface
              or a Wire may stand for its table.
    set       keys to add or replace, as for `--set`: {"study.gap": "8 mm"}
    output    files to write as it runs, as for `-o`
    options   the command's own: freq="1GHz" is `--freq 1GHz`, and dry_run=True is `--dry-run`
    """
    command = checked_text(command, "command")
    if set is not None and not isinstance(set, Mapping):
        refuse("set", set, 'give a dict, such as {"study.gap": "8 mm"}')
    for key, value in (set or {}).items():
        if value is None:
            refuse(f"set: {key}", value, "a key cannot be removed, so give it a value")
    if case is not None and not isinstance(case, str | os.PathLike | Mapping):
        refuse("case", case, "give the name of a file, or a dict of the case's tables")
    outputs = output if isinstance(output, list | tuple) else [output]
    request = Request(
        command,
        case=make_case(command, case) if isinstance(case, Mapping) else None,
        input="" if case is None or isinstance(case, Mapping) else checked_text(case, "case"),
        overrides=frozen_keys(set or {}),
        options={
            "--" + name.replace("_", "-"): "" if value is True else _option_text(value, name)
            for name, value in frozen_keys(options).items()
            if value is not False
        },
        outputs=tuple(checked_text(path, "output") for path in outputs),
    )
    return Table(execute(request, device, threads, progress).contents)


def maglev(
    *, device: str = "auto", threads: int | None = None, progress: Progress | None = None, **tables: Value
) -> Table:
    """Lift in N and torque in N·m of a suspension electromagnet. Each keyword is a table of docs/maglev.md, in SI.

    maglev(magnet=dict(length=0.66, width=0.028, turns=360), study=dict(kind="force", gap=0.009, current=28))
    """
    return run("maglev", tables, device=device, threads=threads, progress=progress)


def rotor(
    *, device: str = "auto", threads: int | None = None, progress: Progress | None = None, **tables: Value
) -> Table:
    """Field in T, torque in N·m and drive currents in A of a spherical motor.

    Each keyword is a table of docs/rotor.md, in SI and degrees, such as rotor=, coils= and study=.
    """
    return run("rotor", tables, device=device, threads=threads, progress=progress)


def actuator(
    *, device: str = "auto", threads: int | None = None, progress: Progress | None = None, **tables: Value
) -> Table:
    """Field in A/m and stroke in m of a magnetostrictive actuator.

    Each keyword is a table of docs/actuator.md, in SI, such as rod=, coil=, drive= and study=.
    """
    return run("actuator", tables, device=device, threads=threads, progress=progress)


def stepper(
    *, device: str = "auto", threads: int | None = None, progress: Progress | None = None, **tables: Value
) -> Table:
    """Torque in N·m, permeance in H/m and flux in Wb of a hybrid stepper motor.

    Each keyword is a table of docs/stepper.md, in SI and degrees, such as teeth=, stator=, rotor= and study=.
    """
    return run("stepper", tables, device=device, threads=threads, progress=progress)


def devices() -> list[str]:
    """The lines of `fieldsweep devices`: the processor, and each GPU with its memory in GB, or why there is none."""
    return list(run("devices").report["devices"])
