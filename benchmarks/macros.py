"""Runs a Python macro inside LibreOffice."""

import shutil
from pathlib import Path

from relxl_udfs.calc.office import Profile


def run_macro(profile: Profile, script: Path, **variables: str) -> None:
    """Calls the script's `main`, with the `variables` in its environment."""
    (scripts := profile.folder / "user" / "Scripts" / "python").mkdir(parents=True, exist_ok=True)
    shutil.copy(script, scripts)
    profile.run(f"vnd.sun.star.script:{script.name}$main?language=Python&location=user", **variables)
