"""The commands `lcdscope` and `lcdscope-sketch`."""

import signal
import sys

from . import _native


def _run(*words: str) -> None:
    # Python's own handler would wait for the native code to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["lcdscope", *words, *sys.argv[1:]]))


def main() -> None:
    _run()


def sketch() -> None:
    _run("sketch")


if __name__ == "__main__":
    main()
