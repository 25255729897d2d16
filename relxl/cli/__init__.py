"""The command line."""

import atexit
import gc
import glob
import sys
from collections.abc import Sequence
from pathlib import Path

from cyclopts import App, CycloptsError, Parameter, UnusedCliTokensError

from relxl.cli.statuses import BAD_INPUT, DONE, INTERRUPTED, WRONG_USAGE
from relxl.cli.streams import safe_streams

# Each command is imported only when it runs, so that --help does not wait for pandas.
_COMMANDS = {
    "new": ("workbooks:new", "Write an LCM workbook to fill in."),
    "build": ("workbooks:build", "Make an LCM workbook from tables. Never changes a source."),
    "refresh": ("refresh:refresh", "Regenerate LCM workbooks in place, keeping what you added."),
    "update": ("update:update", "Merge fresh exports into an LCM workbook's tables, and refresh it."),
    "show": ("reports:show", "Print a result table."),
    "compare": ("compare:compare", "Say what changed between two workbooks or sources, and why."),
    "check": ("reports:check", "List every problem in a source, and how each column was understood."),
    "backtest": ("reports:backtest", "Replay History: promised against realised stock-outs."),
    "export": ("export:export", "Write the systems as an Open-PSA fault tree."),
    "draw": ("export:draw", "Draw the systems as fault trees, in SVG."),
    "addin": ("addin:addin", "Put the worksheet functions into Excel or LibreOffice Calc."),
    "shortcut": ("desktop.shortcut:shortcut", "On Windows, put an icon to drop files on onto the desktop."),
}


def _version() -> str:
    from importlib.metadata import version

    return version("relxl")


app = App(
    name="relxl",
    help="Spares, reliability and life-cycle planning in the spreadsheet.",
    usage="Usage: relxl COMMAND\n\nOr: relxl FILE..., which builds or refreshes, whichever fits.",
    version=_version,
    help_format="plaintext",
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
)
for order, (name, (target, summary)) in enumerate(_COMMANDS.items()):
    app.command(f"{__name__}.{target}", name=name, help=summary, sort_key=order)


def _command(typed: Sequence[str]) -> list[str]:
    """The words to run. Files with no command before them get the one that fits; a misspelt command stays as it is."""
    words = [name for word in typed for name in _expanded(word)]
    if not words or words[0] in app or words[0].startswith("-") or (words[0].isalpha() and not Path(words[0]).exists()):
        return words
    from relxl.cli.desktop.files import fitting

    return fitting(words).words


def _expanded(word: str) -> list[str]:
    """Windows' shells leave *.xlsx to the program."""
    if sys.platform == "win32" and "*" in word:
        return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
    return [word]


@safe_streams()
def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status."""
    if arguments is None:  # the process is the command's own
        # Searching the libraries for garbage, as they load and again at the end, is a fifth of a short command's time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        status = app(_command(sys.argv[1:] if arguments is None else arguments), exit_on_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        if isinstance(error, UnusedCliTokensError):
            print('Put quotes around a value that has a space, as in --repair-time "30 d".', file=sys.stderr)
        return WRONG_USAGE
    except KeyboardInterrupt:
        return INTERRUPTED
    except (ValueError, OSError) as error:
        from relxl.cli.terminal import explain

        print(explain(error), file=sys.stderr)
        return BAD_INPUT
    return status if isinstance(status, int) else DONE
