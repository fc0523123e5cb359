"""Print the commands' results as a table, as CSV or as JSON, and their other messages."""

import csv
import json
import math
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

FORMATS = ("table", "csv", "json")

Row = dict[str, Any]
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def write(rows: Sequence[Row], form: str, *, single: bool = False) -> None:
    """Print rows whose values are text, numbers or lists. A `single` row is a record on its own."""
    if sys.stdout is None:
        raise OSError("Standard output is closed, so the result has nowhere to go.")
    if form == "json":
        objects = [{key: _json(value) for key, value in row.items()} for row in rows]
        print(json.dumps(objects[0] if single else objects, indent=1))
    elif form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(rows[0])
        writer.writerows([_text(value, "") for value in row.values()] for row in rows)
    elif single:
        width = max(map(len, rows[0])) + 2
        for key, value in _readable(rows[0]).items():
            print(f"{key:{width}}{value}".rstrip())
    else:
        lines = [list(rows[0]), *(list(_readable(row).values()) for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            print("  ".join(map(str.ljust, line, widths)).rstrip())
    sys.stdout.flush()


def report(text: str) -> None:
    """Print a line of progress. The work goes on even if nobody is reading."""
    with suppress(OSError):
        print(text, flush=True)


def complain(text: str) -> None:
    """Print an error, without the colour codes that other programs may have put in it."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(_COLOUR.sub("", text), file=sys.stderr, flush=True)


def flush() -> None:
    """Send the output, or drop what cannot be sent, so that Python does not try again at exit."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _json(value: Any) -> Any:
    """JSON has no infinity or NaN, so those are written as the strings "-inf" and "nan"."""
    if isinstance(value, list):
        return [_json(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _readable(row: Row) -> dict[str, str]:
    zeros = "beta1", "beta2", "z1", "z2", "Re_special", "Im_special"
    specs = {"error": ".0e", "mR": ".6g"} | dict.fromkeys(zeros, ".9g")
    return {key: _text(value, specs.get(key, ".13g")) for key, value in row.items()}


def _text(value: Any, spec: str) -> str:
    if isinstance(value, list):
        return " ".join(_text(item, spec) for item in value)
    return format(value, spec) if isinstance(value, float) else str(value)
