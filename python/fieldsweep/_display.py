"""How a table shows itself in a terminal and in a notebook."""

import base64
import math
from html import escape
from typing import NamedTuple

DRAWN_ROWS = range(2, 2_000_001)  # one row is no curve, and more would keep a notebook waiting
_END_ROWS = 4


class Excerpt(NamedTuple):
    title: str
    row_count: int  # of the whole table
    columns: dict[str, list[float | str]]  # at shown_rows()


def shown_rows(count: int) -> list[int]:
    """All the rows of a short table, and the first and last few of a long one."""
    if count <= 2 * _END_ROWS + 1:
        return list(range(count))
    return [*range(_END_ROWS), *range(count - _END_ROWS, count)]


def _heading(excerpt: Excerpt) -> str:
    return f"{excerpt.title}: {excerpt.row_count:,} row{'' if excerpt.row_count == 1 else 's'}"


def _cell(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else f"{value:.6g}"


def _lines(excerpt: Excerpt) -> list[list[str]]:
    """The header, and then the rows."""
    rows = [list(map(_cell, row)) for row in zip(*excerpt.columns.values(), strict=True)]
    if len(rows) < excerpt.row_count:
        rows.insert(_END_ROWS, ["…"] * len(excerpt.columns))
    return [list(excerpt.columns), *rows]


def as_text(excerpt: Excerpt) -> str:
    lines = _lines(excerpt)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join([_heading(excerpt), *("  ".join(map(str.rjust, line, widths)) for line in lines)])


def as_html(excerpt: Excerpt, svg: str | None) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    header, *rows = _lines(excerpt)
    picture = ""
    if svg is not None:
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        picture = f'<img src="{source}" alt="{escape(excerpt.title)}" style="max-width:100%;max-height:45em">'
    return (
        f'<div>{picture}<p>{escape(_heading(excerpt))}</p><div style="overflow-x:auto">'
        f'<table style="text-align:right;white-space:nowrap"><thead>{row("th", header)}</thead>'
        f"<tbody>{''.join(row('td', cells) for cells in rows)}</tbody></table></div></div>"
    )
