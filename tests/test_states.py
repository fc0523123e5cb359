from collections import Counter

import pytest

import tba
from tba import InputError, State, characters


@pytest.mark.parametrize("text", ["(1,0|0)", "1,0|0", " ( 1, 0 | 0 ) ", "1 0 | 0", "[1,0|0]"])
def test_label_spellings(text):
    assert State.parse(text, "3,1") == State((3, 1), (1, 0), (0,))


def test_labels_round_trip(random_state):
    for _ in range(100):
        state = random_state(30, 100)
        assert {State.parse(str(state), state.sector)} == {state}


@pytest.mark.parametrize(
    ("sector", "text", "rule"),
    [
        ("1,1", "0|", "even number of zeros in strip 1"),
        ("3,1", "0,0|", r"odd number of zeros in strip 2.*\(0,0\|0\)"),
        ("1,1", "0,1|", r"non-increasing.*\(1, 0\)"),
        ("1,1", "0,-1|", "negative"),
        ("3,1", "0,0|1", "cannot exceed n2"),
        ("1,1", "0,0|0,0", "at most 1 zeros"),
        ("1,2", "|", "not supported"),
        ("3,4", "|", r"mirrors \(1,1\)"),
        ("1,1", "1,0", "one bar"),
        ("1,1", "1.5,0|", "whole number"),
    ],
)
def test_each_rule_is_named(sector, text, rule):
    with pytest.raises(InputError, match=rule):
        State.parse(text, sector)


@pytest.mark.parametrize(
    ("sector", "n_max", "count"), [("1,1", 15, 169), ("3,1", 9, 49), ("2,1", 10, 68)]
)
def test_the_tables_sizes(sector, n_max, count):
    assert len(tba.levels(sector, n_max)) == count


@pytest.mark.parametrize("sector", [(1, 1), (2, 1), (3, 1)])
def test_levels_are_distinct_ordered_and_complete(sector):
    states = tba.levels(sector, 26)
    assert len(set(states)) == len(states)
    assert [s.n for s in states] == sorted(s.n for s in states)
    counts = Counter(s.n for s in states)
    assert [counts[n] for n in range(27)] == characters.virasoro(sector, 26)


@pytest.mark.parametrize("n_max", [-1, 51, 10**9, 2.5])
def test_n_max_is_limited(n_max):
    with pytest.raises(InputError, match="n_max"):
        tba.levels((1, 1), n_max)
