"""The `tunstall` command."""

import os
import signal
import sys

from ._native import run_command

STANDARD_ERROR = 2


def main() -> int:
    """Runs the command as its own program would, and returns the exit code."""
    # Python's handler only sets a flag, which the command never reads.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # If a standard stream is closed, a file would take its number, and messages would be written into that file.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= STANDARD_ERROR:
        pass
    os.close(descriptor)
    return run_command(["tunstall", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
