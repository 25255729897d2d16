"""`relxl shortcut`: the icon to drop files on, on the desktop and under "Send to"."""

import sys
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from relxl.arguments import InputError

NAME = "relxl.lnk"
# -E and -P: no file beside the dropped ones can pass for a module.
ARGUMENTS = f"-E -P -m {__package__}"
_TIP = "Drop tables here to make a workbook, or a workbook to refresh it."


def shortcut(*, remove: Annotated[bool, Parameter(help="Take the shortcuts away again.")] = False) -> None:
    paths = [folder / NAME for folder in _folders()]
    for path in paths:
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path}: relxl did not make this shortcut. Rename it, and run this again.")
    if remove:
        present = [path for path in paths if path.exists()]
        for path in present:
            path.unlink()
        print("Removed." if present else "There was no shortcut.")
        return
    for path in paths:
        _write(path)
        print(f"Wrote {path}.")
    print("Drop files on the icon, or right-click them and choose Send to, relxl.")


def _folders() -> list[Path]:
    """Windows is asked, because OneDrive and company policies move the desktop."""
    if sys.platform == "win32":
        from win32com.shell import shell, shellcon

        places = shellcon.CSIDL_DESKTOPDIRECTORY, shellcon.CSIDL_SENDTO
        return [Path(shell.SHGetSpecialFolderPath(0, place, True)) for place in places]
    raise InputError("The shortcut is for Windows. Here, run relxl with the files: relxl plant.xlsx")


def _write(path: Path) -> None:
    import pythoncom

    link, file = _new_link()
    link.SetPath(sys.executable)
    link.SetArguments(ARGUMENTS)
    link.SetDescription(_TIP)
    try:
        file.Save(str(path), True)
    except pythoncom.com_error as error:
        raise InputError(f"{path}: not saved ({error.strerror}). Check that you may write there.") from None


def _is_ours(path: Path) -> bool:
    import pythoncom

    link, file = _new_link()
    try:
        file.Load(str(path))
    except pythoncom.com_error:
        return False
    return bool(link.GetArguments() == ARGUMENTS)


def _new_link() -> tuple[Any, Any]:
    """A shortcut, and the interface that loads and saves it."""
    import pythoncom
    from win32com.shell import shell

    link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink)
    return link, link.QueryInterface(pythoncom.IID_IPersistFile)
