"""The former name of `ladder`, for the chapter on the method."""

from tba.continuum import ladder
from tba.continuum.equations import Trial


def converge(trial: Trial) -> Trial:
    return ladder.converge(trial, trial.grid)[0]
