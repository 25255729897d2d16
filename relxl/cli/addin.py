"""`relxl addin`: the worksheet functions in Excel and LibreOffice Calc.

Each imports its host when it runs, so that the help stays quick.
"""

import sys
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import App, Parameter

from relxl.arguments import InputError
from relxl.cli.terminal import showing_progress

addin = App(name="addin", help="Put the worksheet functions into Excel or LibreOffice Calc.")

Host = Annotated[Literal["excel", "calc"], Parameter(help="excel: Excel on Windows. calc: LibreOffice Calc.")]
Profile = Annotated[Path | None, Parameter(help="For calc: the folder of a LibreOffice profile other than your own.")]
Output = Annotated[Path, Parameter(alias="-o", help="The file to write.", show_default=True)]
Force = Annotated[bool, Parameter(negative="", help="Replace a file that relxl did not write, or that was edited.")]


@addin.command
def install(host: Host, /, *, profile: Profile = None) -> None:
    """Install the functions, or bring them up to date. They will run in this Python."""
    from relxl_udfs.hosts import host_named

    with showing_progress("Installing"):
        host_named(host, profile).install()
    status(host, profile=profile)
    print("Start the spreadsheet anew. To test the functions there, run: relxl addin self-check", file=sys.stderr)


@addin.command
def remove(host: Host, /, *, profile: Profile = None) -> None:
    """Take the functions away again."""
    from relxl_udfs.hosts import host_named

    with showing_progress("Removing"):
        removed = host_named(host, profile).remove()
    print("Removed." if removed else "It was not installed.")


@addin.command
def status(host: Host, /, *, profile: Profile = None) -> None:
    """Check the installation, and say how to mend each fault. Exit status 1 if there is one."""
    from relxl_udfs.hosts import host_named

    with showing_progress("Checking"):
        findings = list(host_named(host, profile).status())
    print(*findings, sep="\n")
    if any(finding.cure for finding in findings):
        raise InputError("The functions are not ready. Mend each FAULT as it says.")


@addin.command
def build(
    host: Annotated[Literal["excel"], Parameter(help="Only the add-in for Excel is a file to hand on.")],
    /,
    *,
    output: Output = Path("relxl.xlam"),
    interpreter: Annotated[
        str | None, Parameter(help="The python.exe that has relxl where the add-in will run. Default: this Python.")
    ] = None,
    force: Force = False,
) -> None:
    """Write the Excel add-in to a file, on any platform, without installing it."""
    from relxl.workbook.saving import check_replaceable, write_atomically
    from relxl_udfs.xlam.addin import modules_in, xlam

    check_replaceable(output, ".xlam", force, lambda path: bool(modules_in(path)))
    write_atomically(output, xlam(interpreter))
    print(output)


@addin.command
def self_check(*, output: Output = Path("self-check.xlsx"), force: Force = False) -> None:
    """Write a workbook that tries every function in your spreadsheet, and says whether all pass."""
    from relxl.workbook.stamp import check_new, save_new
    from relxl_udfs.self_check import workbook

    check_new(output, force)
    save_new(workbook(), output)
    print(output)
