"""`python -m bpmkp`."""

import sys

from bpmkp.cli import main

if __name__ == "__main__":
    sys.exit(main())
