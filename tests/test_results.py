"""Results show as tables, and go into columns."""

import csv
import re

import mpmath
import numpy as np
import pandas
import pytest
from IPython.core.formatters import DisplayFormatter

import tba
from tba.cli import main
from tba.constants import LAMBDA

STATE = tba.State((3, 1), (1, 0), (0,))


def cells(result):
    """The rows of the HTML that a notebook shows, which its plain text must repeat."""
    shown, _ = DisplayFormatter().format(result)
    rows = [re.findall(r">([^<]*)</t[hd]>", row) for row in shown["text/html"].split("<tr>")[1:]]
    assert " ".join(sum(rows, [])).split() == shown["text/plain"].split()[1:]  # noqa: RUF017
    return rows


def test_a_solution_shows_its_public_fields():
    solution = tba.solve(STATE, 2)
    rows = dict(cells(solution))
    assert (rows["state"], rows["mR"]) == ("(1,0|0) of sector (3,1)", "2")
    assert float(rows["RE"]) == pytest.approx(solution.RE, rel=1e-12)
    assert list(map(float, rows["beta1"].split(","))) == pytest.approx(solution.beta1, rel=1e-12)
    assert not any(name.startswith("_") for name in rows)


@pytest.mark.parametrize(("state", "mR"), [(STATE, 2), (tba.State((1, 1)), 20)])
def test_a_solution_shows_all_its_digits_and_no_wrong_ones(state, mR):
    text = dict(cells(tba.solve(state, mR, digits=25)))["RE"]
    exact, digits = tba.solve(state, mR, digits=45).RE, len(re.sub(r"e.*|\D", "", text))
    with mpmath.workdps(50):
        assert digits >= 25 and abs(mpmath.mpf(text) / exact - 1) < 10.0 ** (1 - digits)


def test_an_energy_below_its_error_is_not_shown_to_hundreds_of_digits():
    assert len(dict(cells(tba.solve(tba.State((1, 1)), 400, digits=5)))["RE"]) < 25


def test_a_long_flow_shows_its_two_ends():
    flow = tba.flow(STATE, np.arange(1, 41))
    rows = cells(flow)
    points = rows[rows.index(["mR", "RE", "normalized", "error"]) + 1 :]
    assert [row[0] for row in points] == [*"12345…", "36", "37", "38", "39", "40"]
    assert float(points[-1][1]) == pytest.approx(flow.RE[-1], rel=1e-12)
    assert cells(tba.flow(STATE, []))[-1] == ["mR", "RE", "normalized", "error"]


@pytest.mark.parametrize("sector", ["2,1", "1,2"])
def test_the_columns_are_those_of_the_command(sector, capsys):
    line = f"flow --sector {sector} --n-max 1 --mR 1 30 --xi-R-over-lambda 0.85 --format csv"
    assert main(line.split()) == 0
    printed = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    flows = tba.flows(tba.levels(sector, 1), [1, 30], xi_R=0.85 * LAMBDA)
    frame = pandas.DataFrame(tba.columns(flows))
    assert list(frame) == list(printed[0])
    assert frame.state.tolist() == [row["state"] for row in printed]
    assert frame.RE.tolist() == [RE for flow in flows for RE in flow.RE]
    assert frame.beta1.tolist() == [row for flow in flows for row in flow.beta1.tolist()]


def test_results_of_different_kinds_share_a_table():
    special = tba.solve(tba.State((1, 2), (0,), (0,)), 2, xi_R=0.85 * LAMBDA)
    precise = tba.solve(STATE, 1, digits=20)
    table = tba.columns(iter([tba.flow(STATE, [3, 4]), special, precise]))
    assert table["mR"] == [3, 4, 2, 1] and table["RE"][3] is precise.RE
    assert table["xi_R_over_lambda"] == [None, None, 0.85, None]
    assert table["Im_special"] == [[], [], [special.special[0].imag], []]
    assert tba.columns([]) == {} and tba.columns(tba.flow(STATE, []))["RE"] == []


def test_the_other_solutions_have_columns_too():
    assert tba.columns(tba.solve_finite(STATE, 8, 1))["N"] == [8]
    assert tba.columns(tba.solve_conformal(STATE))["energy"] == pytest.approx([2.5 - 7 / 240])
    assert len(tba.columns(tba.kinks.solve(STATE, 10))["rapidities"][0]) == 2


@pytest.mark.parametrize("wrong", [STATE, [STATE], None, "flow", {"RE": 1}, 3.0])
def test_columns_refuses_what_is_no_result(wrong):
    with pytest.raises(tba.InputError, match=r"tba\.columns takes"):
        tba.columns(wrong)
