"""What the shortcut runs. Its window closes when this ends, so it waits while there is something to read."""

import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from relxl.cli import main
from relxl.cli.statuses import BAD_INPUT, DONE, WRONG_USAGE
from relxl.cli.streams import safe_streams

MOST_TO_OPEN = 5

_HOW = """\
Drop files on the relxl icon, or right-click them and choose Send to, relxl.
  - Tables (CSV, Excel or Open-PSA files, or a folder of CSV files) become a new workbook beside them.
  - A workbook that relxl made is refreshed. Close it first.
  - That workbook together with fresh tables is updated from them."""


@safe_streams()
def dropped(files: Sequence[str], show: Callable[[Path], None]) -> int:
    """Builds or refreshes, and has the workbooks opened by `show`."""
    try:
        status, to_read = _work(files, show)
    except Exception:
        traceback.print_exc()
        print("relxl itself failed. Please report the lines above.", file=sys.stderr)
        status, to_read = BAD_INPUT, True
    if to_read or status != DONE:
        with suppress(EOFError, KeyboardInterrupt):
            input("\nPress Enter to close this window.")
    return status


def _work(files: Sequence[str], show: Callable[[Path], None]) -> tuple[int, bool]:
    """The exit status, and whether there is something to read."""
    if not files:
        print(_HOW)
        return WRONG_USAGE, False
    print("relxl is starting.", flush=True)
    # Imported here, so that a broken installation leaves its error on the screen too.
    from relxl.arguments import InputError
    from relxl.cli.desktop.files import fitting
    from relxl.cli.terminal import explain, noting_warnings, say

    try:
        with noting_warnings() as warnings:
            command = fitting(files)
            status = main(command.words)
        if len(command.books) > MOST_TO_OPEN:
            return status, True  # too many to open, so the list of outcomes stays
        for book in command.books if status == DONE else ():
            show(book)
    except (InputError, OSError) as error:
        say(explain(error))
        return BAD_INPUT, False
    return status, bool(warnings) or command.words[0] == "update"  # which lists what it has changed


def _open(book: Path) -> None:
    if sys.platform == "win32":
        try:
            os.startfile(book)
        except OSError as error:
            from relxl.arguments import InputError

            raise InputError(f"{book} is ready, but did not open ({error.strerror}). Open it by hand.") from None


if __name__ == "__main__":
    sys.exit(dropped(sys.argv[1:], _open))
