import csv
import json
import os
import subprocess
import sys

import pytest

import tba
from tba.cli import main
from tba.continuum import newton


@pytest.fixture
def run(capsys):
    def call(line, *more):
        return main([*line.split(), *more]), *capsys.readouterr()

    return call


@pytest.mark.parametrize("sector", [["2,1"], ["(2,1)"], ["2", "1"], ["[2,", "1]"], ["[2, 1]"]])
def test_solve_as_strict_json(run, sector):
    code, out, _ = run("solve --state ( 1 | 0 ) --mR 1e-3 --format json --sector", *sector)
    result = json.loads(out, parse_constant=pytest.fail)
    assert code == 0 and result["beta2"] == ["-inf"]
    assert result["RE"] == tba.solve(tba.State((2, 1), [1], [0]), 1e-3).RE


def test_solve_prints_the_digits_asked_for(run):
    out = run("solve --sector 1,1 --state | --mR 0.001 --digits 28")[1]
    assert "-0.1782142177254869189247243804\n" in out


def test_the_printed_error_covers_the_rounding(run):
    out = run("solve --sector 3,1 --state 0,0|0 --mR 1.2345 --digits 2 --format json")[1]
    result, exact = json.loads(out), tba.solve(tba.State((3, 1), (0, 0), (0,)), 1.2345).RE
    assert abs(float(result["RE"]) - exact) <= result["error"] < 0.6
    assert result["mR"] == "1.2345"


def test_a_repeated_option_is_not_dropped(run, capsys):
    with pytest.raises(SystemExit, match="2"):
        run("flow --sector 1,1 --state | --mR 1 --mR 2")
    assert "--mR is given twice" in capsys.readouterr().err


def test_flow_as_csv(run):
    out = run("flow --sector 1,1 --n-max 2 --mR-min 0.1 --mR-max 10 --points 3 --format csv")[1]
    rows = list(csv.DictReader(out.splitlines()))
    assert [row["state"] for row in rows] == ["(|)"] * 3 + ["(0,0|)"] * 3
    expected = tba.flow(tba.State((1, 1), (0, 0)), [0.1, 1, 10])
    assert [float(row["RE"]) for row in rows[3:]] == pytest.approx(expected.RE, rel=1e-14)
    assert list(map(float, rows[5]["beta1"].split())) == pytest.approx(expected.beta1[2])


def test_tables_are_aligned(run):
    lines = run("levels --sector 3,1 --n-max 5")[1].splitlines()
    assert len(lines) == 14 and lines[0].index("m1") == lines[-1].index("4")
    assert len(run("flow --sector 1,1 --state 1,0| --mR 2 0.5")[1].splitlines()) == 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve --sector 1,1 --state 1,0| --mR 0,5", "decimal comma"),
        ("solve --sector 1,1 --state 1,0| --mR -1e-3", "positive"),
        ("solve --sector 1,1 --state -1,-1| --mR 1", "negative"),
        ("solve --sector 3,1 --state 0,0| --mR 1", "parity"),
        ("flow --sector 1,1 --state | --mR 1 --points 3", "either"),
        ("flow --sector 1,1 --state | --mR []", "at least one"),
        ("flow --sector 1,1 --state | --points 1e12", "points"),
        ("flow --sector 1,1 --state | --mR 1,5;2,5", "decimal comma"),
        ("flow --sector 1,1 --state | --mR-min 1e4", "must be below --mR-max 1e3"),
        ("solve --sector 3,1 --state (1,0)|(0) --mR 1", "whole number"),
        ("levels --sector 2,2", "not supported"),
        ("build -p nmax 6", "Did you mean 'n_max'"),
        ("build -p n_max", "needs a value"),
        ("build -p mR=0,5", "decimal comma"),
        ("build -p N 9", "parity"),
        ("build --only sector11", "Did you mean 'sector-11'"),
        ("build --only weights -p n_max 3", "no parameter 'n_max' in weights"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, line, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, err = run(line)
    assert (code, out) == (2, "") and cause in err
    assert not any(tmp_path.iterdir())


def test_a_failed_solve_exits_1(run, monkeypatch):
    monkeypatch.setattr(newton, "MAX_ITERATIONS", 1)
    code, out, err = run("solve --sector 1,1 --state 1,0| --mR 1")
    assert (code, out) == (1, "") and "No solution" in err


def test_a_closed_pipe_and_a_narrow_encoding_give_no_traceback():
    command = [sys.executable, "-m", "tba", "levels", "--sector", "1,1", "--n-max", "30"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, **pipes
    ) as child:
        assert child.stdout.readline().startswith(b"sector")
        child.stdout.close()
        assert child.stderr.read() == b""
