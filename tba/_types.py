"""The one type alias that the whole package shares."""

from typing import Any

from numpy.typing import NDArray

#: An array of floats, of complex numbers or of multiple-precision numbers.
Array = NDArray[Any]
