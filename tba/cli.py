"""The `tba` command."""

import argparse
import re
import signal
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import mpmath
import numpy as np

import tba
from tba import _inputs, _output
from tba.constants import LAMBDA, XI_R, XI_R_RANGE
from tba.continuum.flow import MAX_POINTS
from tba.continuum.newton import NEGLIGIBLE
from tba.continuum.solver import MAX_DIGITS, checked_mR
from tba.errors import BuildError, ConvergenceError, InputError
from tba.states import State, conformal_weight

RANGE = {"mR_min": "1e-4", "mR_max": "1e3", "points": "29"}

_WIDE = mpmath.MPContext()  # mpmath's own precision is shared by every thread
_WIDE.dps = MAX_DIGITS + 30


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 2 for bad input, 1 for a failure and 130 for an interruption."""
    if hasattr(sys.stdout, "reconfigure"):  # a Windows pipe cannot encode every path
        sys.stdout.reconfigure(errors="backslashreplace")
    name = "tba"
    try:
        words = sys.argv[1:] if arguments is None else arguments
        options = _parser().parse_args([_as_value(word) for word in words])
        name = f"tba {options.command}"
        options.run(options)
    except BrokenPipeError:  # the reader, `head` say, has seen enough
        pass
    except (InputError, ConvergenceError, BuildError, OSError) as error:
        _output.complain(f"{name}: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _output.complain(f"{name}: interrupted.")
        return 130
    finally:
        _output.flush()
    return 0


def _as_value(word: str) -> str:
    """Put a space before -1e-3, -1,0| or -,+; so that argparse does not take it for an option."""
    return f" {word}" if re.match(r"-(?:[\d.,;|+]|inf|-[,;])", word) else word


def _levels(options: argparse.Namespace) -> None:
    rows = [
        state._columns() | {"Delta+n": float(conformal_weight(state.sector) + state.n)}
        for state in tba.levels(options.sector, options.n_max)
    ]
    _output.write(rows, options.format)


def _solve(options: argparse.Namespace) -> None:
    state, xi_R = State.parse(options.state, options.sector), _xi_R(options)
    if options.digits is None:
        rows = _rows(tba.solve(state, options.mR, xi_R=xi_R))
    else:
        ratio = _inputs.plain(options.xi_R_over_lambda)
        xi_R = _WIDE.mpf(ratio) * _WIDE.pi / 5
        (row,) = _rows(tba.solve(state, options.mR, xi_R=xi_R, digits=options.digits))
        as_typed = {"mR": _inputs.plain(options.mR), "xi_R_over_lambda": ratio}
        row |= {name: text for name, text in as_typed.items() if name in row}
        rows = [_rounded(row, _inputs.integer(options.digits, "digits"))]
    _output.write(rows, options.format, single=True)


def _flow(options: argparse.Namespace) -> None:
    mR = _values_of_mR(options, checked_mR)
    if options.state is None:
        states = tba.levels(options.sector, options.n_max)
    else:
        states = [State.parse(options.state, options.sector)]
    flows = tba.flows(states, mR, xi_R=_xi_R(options))
    _output.write(_rows(flows, zeros=options.format != "table"), options.format)


def _rows(results: Any, *, zeros: bool = True) -> list[_output.Row]:
    """Turn :func:`tba.columns` into rows, with or without the columns that hold lists."""
    table = tba.columns(results)
    if not zeros:
        table = {name: column for name, column in table.items() if not isinstance(column[0], list)}
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _rounded(row: _output.Row, digits: int) -> _output.Row:
    """Write the multiple-precision numbers as text. The error then includes the rounding of RE."""

    def text(value: Any) -> Any:
        if isinstance(value, list):
            return [text(item) for item in value]
        if isinstance(value, mpmath.mpf):
            return mpmath.nstr(mpmath.mpf(0) if abs(value) <= NEGLIGIBLE else value, digits)
        return value

    written = {name: text(value) for name, value in row.items()}
    rounding = abs(_WIDE.mpf(written["RE"]) - _WIDE.mpf(row["RE"]))
    return written | {"error": float(row["error"]) + float(rounding)}


def _values_of_mR(options: argparse.Namespace, check: Callable[[Any, str], float]) -> Any:
    """Read the list --mR, or else the logarithmic range, whose ends must pass the `check`."""
    given = {name: value for name in RANGE if (value := getattr(options, name)) is not None}
    if options.mR is not None:
        if given:
            raise InputError("Give either --mR, or a range with --mR-min, --mR-max and --points.")
        if not _inputs.reals(options.mR, "mR"):
            raise InputError("--mR needs at least one value, such as --mR 0.1 1 10.")
        return options.mR
    low, high, points = (RANGE | given).values()
    count = _inputs.integer(points, "points", 2, MAX_POINTS)
    ends = check(low, "--mR-min"), check(high, "--mR-max")
    if not ends[0] < ends[1]:
        raise InputError(f"--mR-min {low} must be below --mR-max {high}. Change one of them.")
    return np.geomspace(*ends, count)


def _xi_R(options: argparse.Namespace) -> Any:
    return LAMBDA * _inputs.xi_R(options.xi_R_over_lambda, "--xi-R-over-lambda", over_lambda=True)


def _build(options: argparse.Namespace) -> None:
    from tba.site.build import build  # Jupyter takes a second to import
    from tba.site.publish import STOP_SIGNALS

    overrides = {}
    for words in options.parameters:
        name, *value = re.split(r"\s*=\s*|\s+", " ".join(words), maxsplit=1)
        if not value:
            raise InputError(f"-p {name} needs a value, as in -p n_max 6.")
        overrides[name] = value[0]
    if not options.out.strip():
        raise InputError("--out is empty. Name a folder, or leave the option out for _build.")
    for number in STOP_SIGNALS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    only = [name for words in options.only for name in words.split(",") if name] or options.only
    build(Path(options.out), only, overrides)


class _Words(argparse.Action):
    """Joins the words of a value, so that `--sector 2 1` needs no quotes."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{option} is given twice. Give it once; a list of mR is --mR 0.1 1 10.")
        setattr(namespace, self.dest, " ".join(map(str.lstrip, values)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tba", description=tba.__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"tba {version('tba')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., None], text: str, example: str) -> Any:
        sub = commands.add_parser(
            name, help=text, description=text, epilog=f"example: tba {example}", allow_abbrev=False
        )
        sub.set_defaults(run=run)
        if run is not _build:
            words(sub, "--sector", required=True, help="r,s with r = 1, 2 or 3 and s = 1 or 2")
            sub.add_argument("--format", choices=_output.FORMATS, default="table", type=str.lower)
        return sub

    def words(sub: Any, *flags: str, **options: Any) -> None:
        sub.add_argument(*flags, nargs="+", action=_Words, **options)

    def field(sub: Any) -> None:
        sub.add_argument(
            *("--xi-R-over-lambda", "--xi-r-over-lambda", "--xi_R_over_lambda"),
            default=f"{XI_R / LAMBDA:g}",
            metavar="RATIO",
            help="the right boundary's field, from {} to {}; only s = 2 depends on it "
            "(default %(default)s)".format(*XI_R_RANGE),
        )

    state = 'the quantum numbers, in quotes: "1,0|0"'
    sub = command(
        "solve", _solve, "solve for one level", 'solve --sector 1,1 --state "1,0|" --mR 1'
    )
    words(sub, "--state", required=True, help=state)
    words(sub, "--mR", "--mr", required=True, help="the width times the kink mass")
    sub.add_argument("--digits", help="up to 100; by default double precision")
    field(sub)

    sub = command("flow", _flow, "follow levels along mR", "flow --sector 2,1 --n-max 3 --mR 0.1 1")
    which = sub.add_mutually_exclusive_group(required=True)
    words(which, "--state", help=state)
    which.add_argument("--n-max", "--n_max", help="every level up to this descendant level")
    words(sub, "--mR", "--mr", help="a list of values, in place of the logarithmic range")
    for name, default in RANGE.items():
        flag = f"--{name.replace('_', '-')}"
        flags = dict.fromkeys((flag, flag.lower(), f"--{name}"))
        sub.add_argument(*flags, help=f"of the logarithmic range (default {default})")
    field(sub)

    sub = command("levels", _levels, "list the levels of a sector", "levels --sector 3,1 --n-max 5")
    sub.add_argument("--n-max", "--n_max", default="6", help="up to 50 (default 6)")

    sub = command("build", _build, "build the book", "build --only sector-11 -p n_max 6")
    sub.add_argument(
        "--out", default="_build", type=str.lstrip, metavar="DIR", help="default _build"
    )
    sub.add_argument(
        "--only", action="extend", nargs="+", default=[], metavar="CHAPTER", help="run only these"
    )
    sub.add_argument(
        "-p",
        dest="parameters",
        action="append",
        nargs="+",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter in every chapter that has it; may be repeated",
    )
    return parser
