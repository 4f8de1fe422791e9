"""The extension module, which is built from host/python. Only the modules of this package call it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._commands import Request
from ._radar import Currents
from ._values import Array, Case, Progress

version: str

class AlreadyRead:
    """A source that has been read. It stands for its table in a case."""

class Layout:
    """All that is needed, beside the numbers, to write a command's table."""

    @property
    def title(self) -> str: ...
    @property
    def columns(self) -> list[tuple[str, str, str, list[str], bool, bool]]: ...
    @property
    def axes(self) -> list[tuple[str, int]]: ...
    def save(self, cells: list[Array], path: str, /) -> None: ...
    def svg(self, cells: list[Array], /) -> str: ...

class Prepared:
    def __init__(self, case: Case, /) -> None: ...
    def flux_density(
        self, points: Array, out: Array, case: Case | None, device: str, threads: int | None, progress: Progress | None
    ) -> None: ...
    def field(
        self, points: Array, case: Case, device: str, threads: int | None, progress: Progress | None
    ) -> tuple[Layout, str, dict[str, Array]]:
        """The layout, the report, and each quantity with a row for each point."""

    def lines(self, starts: Array, case: Case, device: str, threads: int | None, progress: Progress | None) -> Array:
        """Of shape (starts, n, 3)."""

def read_source(case: Case, /) -> AlreadyRead: ...
def read_points(case: Case, key: str, /) -> Array: ...
def run(
    request: Request, device: str, threads: int | None, progress: Progress | None
) -> tuple[Layout | None, Array, str, str, NDArray[np.complex128], list[dict[str, Any]]]:
    """The layout, the rows, the report, the text, the amplitudes, and the fields of each wave's Currents."""

def save_currents(waves: tuple[Currents, ...], path: str, /) -> None: ...
def main(arguments: list[str], /) -> int: ...
