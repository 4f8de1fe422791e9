"""The command line: `python -m fieldsweep`, and the script `fieldsweep`."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command that the program's arguments name, and returns its exit status."""
    # Python's own handler would wait for the command to return. A Ctrl-C that the shell has set to be ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
