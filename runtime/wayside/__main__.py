"""The `wayside` command, and `python -m wayside`."""

import sys


def main() -> None:
    # The import is inside, so that Ctrl-C during it shows no traceback either.
    try:
        from wayside.cli.main import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
