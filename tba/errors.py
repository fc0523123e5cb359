"""The ways in which this package refuses to give a result."""


class InputError(ValueError):
    """The input breaks a rule. The message names the rule and the remedy."""


class ConvergenceError(RuntimeError):
    """A solve did not reach its accuracy, so it has no result."""


class BuildError(RuntimeError):
    """A chapter or the site failed to build. Nothing was published."""
