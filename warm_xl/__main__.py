"""`python -m warm_xl` is the same as `warm-xl`."""

import sys

from warm_xl.cli import main

if __name__ == "__main__":
    sys.exit(main())
