"""`python -m tba` is the same as `tba`."""

import sys

from tba.cli import main

if __name__ == "__main__":
    sys.exit(main())
