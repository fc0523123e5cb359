"""The two ways in which a calculation refuses to give a number."""


class InputError(ValueError):
    """The input breaks a rule. The message names the rule and the remedy."""


class ConvergenceError(RuntimeError):
    """A solve did not reach its accuracy, so it has no result."""
