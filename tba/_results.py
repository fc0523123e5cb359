"""What all results have in common: they show as a table, and a pickle holds their public fields."""

import dataclasses
import html
import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from tba import _pickling
from tba.states import State, sector_name

MOST_ROWS = 10  # a longer table shows its first and last rows


class Result(_pickling.Portable):
    """The base of every frozen dataclass that is returned to a reader.

    A field whose name starts with an underscore is neither shown nor saved. So working data
    belongs in a `cached_property`, which computes it again from the public fields.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __getstate__(self) -> dict[str, Any]:
        return {name: _pickling.packed(value) for name, value in public_fields(self).items()}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Take the public fields from a pickle. A field that is newer than it gets its default."""
        for field in _public(self):
            if field.name in saved:
                value = _pickling.unpacked(saved[field.name])
            elif field.default_factory is not dataclasses.MISSING:
                value = field.default_factory()
            else:
                value = getattr(type(self), field.name)
            object.__setattr__(self, field.name, value)

    def _repr_html_(self) -> str:
        fields, points = self._tables()
        rows = [_cells("th", [name]) + _cells("td", [text]) for name, text in fields]
        tables = [_table(rows, caption=self._title())]
        if points:
            tables.append(_table([_cells("th", points[0]), *(_cells("td", p) for p in points[1:])]))
        return f'<div style="overflow-x: auto; font-size: 90%">{"".join(tables)}</div>'

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Give IPython the same table as text, for a terminal or a printed page."""
        fields, points = self._tables()
        lines = [self._title(), *_aligned(fields), *_aligned(points)]
        return {"text/plain": "\n".join(lines)}

    def _title(self) -> str:
        return f"{_pickling.public_home(type(self))}.{type(self).__name__}"

    def _tables(self) -> tuple[list[list[str]], list[list[str]]]:
        """Return a row for each field and, for a flow, a heading and a row for each mR."""
        fields, digits = public_fields(self), _digits(self)
        along = {name: fields.pop(name) for name in along_mR(self)}
        rows = [[name, _text(name, value, digits)] for name, value in fields.items()]
        if not along:
            return rows, []
        count, half = len(along["mR"]), MOST_ROWS // 2
        shown = range(count) if count <= MOST_ROWS else [*range(half), *range(count - half, count)]
        names = [name for name, values in along.items() if values.ndim == 1]
        points = [[_text(name, along[name][i], digits) for name in names] for i in shown]
        if count > MOST_ROWS:
            points.insert(half, ["…"] * len(names))
        shapes = [[name, f"array of shape {v.shape}"] for name, v in along.items() if v.ndim > 1]
        return rows + shapes, [names, *points]


def public_fields(result: Result) -> dict[str, Any]:
    """Return the public fields of a result by name, in their order."""
    return {field.name: getattr(result, field.name) for field in _public(result)}


def along_mR(result: Result) -> list[str]:
    """Name the fields whose first axis follows mR: all the arrays of a flow, and no others."""
    if not isinstance(getattr(result, "mR", None), np.ndarray):
        return []
    return [name for name, value in public_fields(result).items() if isinstance(value, np.ndarray)]


def _public(result: Result) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(result) if not field.name.startswith("_")]


def _digits(result: Any) -> int:
    """Return how many digits to show: for mpmath numbers, all that the error of RE leaves sure."""
    if _pickling.is_mpmath(getattr(result, "RE", None)) and abs(result.RE) > 10 * result.error:
        return math.floor(math.log10(abs(result.RE) / result.error))
    return 13


def _text(name: str, value: Any, digits: int) -> str:
    if name in ("error", "residual"):
        return f"{float(value):.0e}"
    if isinstance(value, State):
        return f"{value} of sector {sector_name(value.sector)}"
    if isinstance(value, dict):
        return _few([f"{key}: {_text(name, item, digits)}" for key, item in value.items()])
    if isinstance(value, tuple):
        return ", ".join(f"[{_text(name, item, digits)}]" for item in value)
    if isinstance(value, np.ndarray):
        return _few([_text(name, item, digits) for item in value])
    if _pickling.is_mpmath(value):
        import mpmath

        return str(mpmath.nstr(value, digits))
    return format(value, f".{digits}g") if isinstance(value, float | complex) else str(value)


def _few(texts: list[str]) -> str:
    if not texts:
        return "none"
    half = MOST_ROWS // 2
    return ", ".join(texts if len(texts) <= MOST_ROWS else [*texts[:half], "…", *texts[-half:]])


def _cells(tag: str, texts: list[str]) -> str:
    cells = []
    for text in texts:
        wrap = "normal" if ", " in text else "nowrap"  # or 1e-14 would break at its minus sign
        style = f"text-align: left; padding: 0.15em 0.6em; white-space: {wrap}"
        cells.append(f'<{tag} style="{style}">{html.escape(text)}</{tag}>')
    return "".join(cells)


def _table(rows: list[str], caption: str = "") -> str:
    title = (
        f'<caption style="caption-side: top; color: inherit">{caption}</caption>' if caption else ""
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table class="dataframe">{title}{body}</table>'  # themes know how to style this class


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield ("  " + "  ".join(map(str.ljust, row, widths))).rstrip()
