"""The `lexbase` script."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would only run once the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(sys.argv))
