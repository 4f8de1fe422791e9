"""The table of a command, which every result but a bare array is."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core, _display
from ._messages import InputError
from ._values import Array, FilePath, checked_text, is_sweep


class Contents(NamedTuple):
    """What a Table is made of."""

    layout: _core.Layout | None  # None for a command that makes no table
    cells: list[Array]  # one array for each column; in a column of text, indices of its words
    report: dict[str, Any]
    text: str = ""

    @property
    def axes(self) -> list[tuple[str, int]]:
        """The column and the count of each sweep, slowest first."""
        return self.layout.axes if self.layout else []

    @property
    def columns(self) -> list[tuple[str, str, str, list[str], bool, bool]]:
        """Each one's name, label, unit and words, and whether it is rounded and whether it was copied from a file."""
        return self.layout.columns if self.layout else []

    def swept_shape(self, keys: Mapping[str, Any], axes: int | None = None) -> tuple[int, ...]:
        """The counts of the first axes, without those for which `keys` has a single value. "dz_m" has the key "dz"."""
        return tuple(n for name, n in self.axes[:axes] if n > 1 or is_sweep(keys.get(name.rpartition("_")[0])))


class Table(Mapping[str, NDArray[Any]]):
    """The rows of a command, as a mapping from each column's name to a one-dimensional array.

    A name ends in its unit, as in "force_n", and an empty cell is NaN. `pandas.DataFrame(dict(table))` works.
    """

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._words = {name: words for name, _, _, words, _, _ in contents.columns}
        self._cells = dict(zip(self._words, contents.cells, strict=True))

    @property
    def columns(self) -> list[str]:
        """The names of the columns, in the order of the command's."""
        return list(self._cells)

    @property
    def report(self) -> dict[str, Any]:
        """The facts of the run, as `--report` writes them."""
        return self._contents.report

    @property
    def text(self) -> str:
        """What the command line would print in place of a table, as for `mesh` and `selftest`."""
        return self._contents.text

    def save(self, path: FilePath) -> None:
        """Writes the file that `-o` would: .csv, .json, .npy, .svg, .png, or a further format of the command."""
        if self._contents.layout is None:
            raise InputError("path: this command makes no table; give run() an output= for the files that it writes")
        self._contents.layout.save(self._contents.cells, checked_text(path, "path"))

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._cells:
            raise KeyError(f"there is no column {name!r}; the columns are {', '.join(self._cells)}")
        return self._with_words(name, self._cells[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    # Mapping's own comparison would ask arrays whether they are true.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        if self._contents.layout is None:
            return self.text
        return _display.as_text(self._excerpt(self._contents.layout))

    def _repr_html_(self) -> str | None:
        layout = self._contents.layout
        if layout is None:
            return None
        excerpt = self._excerpt(layout)
        try:
            picture = layout.svg(self._contents.cells) if excerpt.row_count in _display.DRAWN_ROWS else None
        except InputError:  # not every table has a picture
            picture = None
        return _display.as_html(excerpt, picture)

    def _excerpt(self, layout: _core.Layout) -> _display.Excerpt:
        count = len(self._contents.cells[0])
        rows = _display.shown_rows(count)
        columns = {name: self._with_words(name, cells[rows]).tolist() for name, cells in self._cells.items()}
        return _display.Excerpt(layout.title, count, columns)

    def _with_words(self, name: str, cells: Array) -> NDArray[Any]:
        words = self._words[name]
        if not words:
            return cells
        return np.array([*words, ""])[np.nan_to_num(cells, nan=len(words)).astype(np.intp)]

    def _stacked(self, names: Iterable[str], shape: tuple[int, ...]) -> Array:
        """The named columns side by side, in a new array of that shape."""
        return np.stack([self._cells[name] for name in names], axis=-1).reshape(shape)
