"""The TBA route to the energies of a strip. Start reading at `equations`."""

from tba.continuum import _old_pickles

_old_pickles.register()
