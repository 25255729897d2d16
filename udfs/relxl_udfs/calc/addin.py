"""Installs the extension into a LibreOffice profile, removes it, and checks on it."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from relxl.arguments import InputError
from relxl.progress import report
from relxl_udfs.calc import extension
from relxl_udfs.calc.extension import BASIC_MARK, MODULE, TABLES_MODULE
from relxl_udfs.calc.office import Profile
from relxl_udfs.functions import FUNCTIONS
from relxl_udfs.health import Finding, check_current, check_interpreter, reinstall

_MANAGER = "relxl_manager"


class Calc:
    def __init__(self, profile: Path | None) -> None:
        self.profile = Profile(profile)
        self._as_typed = f'calc --profile "{profile}"' if profile else "calc"

    def install(self) -> None:
        report("Installing into LibreOffice")
        self.profile.prepare()
        for module in {MODULE, TABLES_MODULE} & self.profile.macros().keys() - self._our_macros().keys():
            raise InputError(f"Your macros have a module named {module}, which relxl needs. Rename it in LibreOffice.")
        with TemporaryDirectory() as folder:
            with ZipFile(package := Path(folder, "relxl.oxt"), "w") as archive:
                for name, text in extension.contents(sys.executable).items():
                    archive.writestr(name, text)
            self._manage(package.as_uri())
        for module, source in self._basic().items():
            self.profile.add_macros(module, source)

    def remove(self) -> bool:
        """Whether there was anything to remove."""
        if not (self._unpacked() or self._our_macros()):
            return False
        report("Removing from LibreOffice")
        self.profile.prepare()
        self._manage(package="")
        for module in self._our_macros():
            self.profile.remove_macros(module)
        return True

    def status(self) -> Iterator[Finding]:
        folder = self._unpacked()
        if folder is None:
            yield Finding(
                f"The extension is not installed in the profile {self.profile.folder}.", reinstall(self._as_typed)
            )
            return
        yield Finding(f"The extension is in the profile {self.profile.folder}.")
        interpreter = json.loads((folder / "settings.json").read_bytes())["command"][0]
        yield check_interpreter(interpreter, extension.WORKER, self._as_typed)
        files = ((folder / name, text) for name, text in extension.contents(interpreter).items())
        current = all(path.exists() and path.read_text(encoding="utf-8") == text for path, text in files)
        yield check_current(current and self._our_macros() == self._basic(), self._as_typed)
        for name in self._taken():
            yield Finding(f"Your own macro {name} was left alone, so .xlsx files call it, and not relxl's function.")

    def _manage(self, package: str) -> None:
        """Has LibreOffice's Extension Manager add the package at this URL, or else remove ours.

        A macro asks it, which is the same for every user and platform; `unopkg` offers root only a shared install.
        """
        with TemporaryDirectory() as folder:
            note = Path(folder, "outcome.txt")
            self.profile.add_macros(_MANAGER, extension.resource("manage.bas"))
            try:
                self.profile.run(
                    f"macro:///Standard.{_MANAGER}.Main",
                    RELXL_PACKAGE=package,
                    RELXL_IDENTIFIER=extension.IDENTIFIER,
                    RELXL_OUTCOME=note.as_uri(),
                )
            finally:
                self.profile.remove_macros(_MANAGER)
            outcome = note.read_text(errors="replace") if note.exists() else "It did not run relxl's macro."
        if outcome.strip() != "done":
            raise InputError(
                f"LibreOffice could not change its extensions: {' '.join(outcome.split())} Check that it has its "
                "Python support (python3-uno on Debian and Ubuntu), and that macros are not switched off."
            )

    def _unpacked(self) -> Path | None:
        """The folder of the registered extension. Those of removed ones linger until LibreOffice next starts."""
        cache = self.profile.folder / "user" / "uno_packages" / "cache"
        registered = "".join(path.read_text(errors="replace") for path in cache.glob("registry/*.component.*/unorc"))
        return next((path for path in cache.glob("uno_packages/*/relxl.oxt") if path.parent.name in registered), None)

    def _our_macros(self) -> dict[str, str]:
        macros = self.profile.macros()
        return {name: macros[name] for name in (MODULE, TABLES_MODULE) if macros.get(name, "").startswith(BASIC_MARK)}

    def _taken(self) -> list[str]:
        """The functions whose names the user's own macros have."""
        ours = self._our_macros()
        own = "\n".join(source for module, source in self.profile.macros().items() if module not in ours).lower()
        names = re.findall(r"^\s*(?:(?:public|private|static)\s+)*(?:function|sub)\s+(\w+)", own, re.MULTILINE)
        return [name for name in FUNCTIONS if name.lower() in names]

    def _basic(self) -> dict[str, str]:
        taken = self._taken()
        return extension.basic([name for name in FUNCTIONS if name not in taken])
