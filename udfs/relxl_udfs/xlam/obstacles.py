"""What keeps Excel from starting a Python that starts well from a terminal."""

import locale
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import distribution
from pathlib import Path, PureWindowsPath

from relxl_udfs.health import Finding, reinstall

_DEFENDER = r"SOFTWARE\{}Microsoft\Windows Defender"
_GUARD = r"\Windows Defender Exploit Guard\ASR"
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCK, _BLOCK_AND_OFFER = "1", "6"


def for_vba(path: str) -> str:
    """`path`, or its short name if VBA could not pass it on: it calls a DLL with text in the ANSI code page."""
    if sys.platform == "win32" and not _fits_code_page(path) and Path(path).exists():
        import win32api

        return str(win32api.GetShortPathName(path))
    return path


def _fits_code_page(text: str) -> bool:
    try:
        text.encode(locale.getencoding())
    except UnicodeEncodeError:
        return False
    return True


def check_code_page(interpreter: str) -> Iterator[Finding]:
    if letters := "".join(dict.fromkeys(letter for letter in interpreter if not _fits_code_page(letter))):
        elsewhere = r"Install relxl in a folder such as C:\relxl (for uv, set UV_TOOL_DIR to it). "
        yield Finding(
            f'Excel cannot pass on the letters "{letters}" in the path of the interpreter.',
            elsewhere * (not _fits_code_page(for_vba(interpreter))) + reinstall("excel"),
        )


def dll_folder() -> str | None:
    """Where this Python's xlwings has put its DLLs. That depends on the kind of install."""
    dlls = (Path(file.locate()).resolve() for file in distribution("xlwings").files or () if file.suffix == ".dll")
    return next((str(dll.parent) for dll in dlls if dll.exists()), None)


def check_dll(names: Iterable[str], folders: Sequence[str]) -> Finding:
    """Excel may have 32 or 64 bits, whatever Python has; xlwings ships a DLL for each."""
    in_reach = list(filter(_fits_code_page, folders))
    missing = [name for name in names if not any(Path(folder, name).exists() for folder in in_reach)]
    if not missing:
        return Finding("The xlwings DLL is where the add-in looks for it.")
    fact = f"Excel cannot load the xlwings DLL {' and '.join(missing)} from {' or '.join(folders)}."
    if dll_folder():
        return Finding(fact, reinstall("excel"))
    xlwings = distribution("xlwings")
    installer = (
        f'uv pip install --python "{sys.executable}"'
        if (xlwings.read_text("INSTALLER") or "").strip() == "uv"
        else f'"{sys.executable}" -m pip install'
    )
    again = f"{installer} --force-reinstall --no-deps --only-binary xlwings xlwings=={xlwings.version}"
    return Finding(fact, f"A virus scanner may have taken it. Run: {again}, then: relxl addin install excel")


def check_defender(interpreter: str) -> Iterator[Finding]:
    """Whether Microsoft Defender has been told to stop Office from starting other programs."""
    by_policy, locally = _DEFENDER.format("Policies\\"), _DEFENDER.format("")
    managed = _registry(by_policy + r"\Policy Manager")  # by Intune, which keeps each list in one text
    rules = {
        **_registry(rf"{locally}{_GUARD}\Rules"),
        **dict(re.findall(r"([\w-]+)=(\d)", managed.get("asrrules", "").lower())),
        **_registry(rf"{by_policy}{_GUARD}\Rules"),
    }
    if rules.get(_CHILD_PROCESS_RULE) not in (_BLOCK, _BLOCK_AND_OFFER):
        return
    excluded = [
        *managed.get("asronlyexclusions", "").split("|"),
        *(path for root in (by_policy, locally) for path in _registry(rf"{root}{_GUARD}\ASROnlyExclusions")),
    ]
    python = PureWindowsPath(os.path.realpath(interpreter))
    fact = 'Microsoft Defender has the rule "Block all Office applications from creating child processes"'
    if any(path and python.is_relative_to(os.path.expandvars(path).rstrip("*")) for path in excluded):
        yield Finding(f"{fact}, but the interpreter is excluded from it.")
    else:
        yield Finding(
            f"{fact}, which stops Excel from starting Python.",
            f"Ask your IT department to exclude {python} from rule {_CHILD_PROCESS_RULE}. If they have, and the "
            "self-check passes, all is well. relxl's own workbooks need no add-in.",
        )


def _registry(key: str) -> dict[str, str]:
    """The values under a key of this machine, by their names in lower case. None where they cannot be read."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
                values = [winreg.EnumValue(opened, index) for index in range(winreg.QueryInfoKey(opened)[1])]
        except OSError:
            return {}
        return {name.lower(): str(value) for name, value, _ in values}
    return {}
