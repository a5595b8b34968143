"""The `boxwood` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Run the program on the command line, and give its exit status."""
    # The program handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["boxwood", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
