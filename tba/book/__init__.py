"""What the chapters use to read their parameters and to show checks, figures and tables."""

from tba.book.checks import check, check_equal, misprint
from tba.book.parameters import read_parameters
from tba.book.records import say, series
from tba.book.tables import table

__all__ = ["check", "check_equal", "misprint", "read_parameters", "say", "series", "table"]
