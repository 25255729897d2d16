"""The command that writes an Open-PSA file."""

import hashlib
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from relxl.cli.options import DEFAULTS, Force, Reading, Sources
from relxl.cli.terminal import showing_progress, warn
from relxl.openpsa.writing import OpenPsaExport
from relxl.workbook.saving import check_replaceable, write_atomically

_STAMP = b"<!-- relxl digest: "


def export(
    sources: Sources,
    /,
    *,
    output: Annotated[
        Path | None, Parameter(alias="-o", help="The file to write. Default: the source's name with .xml.")
    ] = None,
    force: Force = False,
    reading: Reading = DEFAULTS,
) -> None:
    output = output or Path(f"{sources[0].resolve().stem}.xml")
    check_replaceable(output, ".xml", force, _is_untouched, sources)
    with showing_progress("Reading"):
        plant = reading.plant(sources)
        model = OpenPsaExport(plant)
    write_atomically(output, _stamped(model.xml))
    warn([*plant.problems, *model.problems], plant.left_out)
    print(f"Wrote {output}. Solve it at a mission time of {plant.settings.outage_interval:g} h.")


def _stamped(xml: bytes) -> bytes:
    return xml + _STAMP + hashlib.sha256(xml).hexdigest().encode() + b" -->\n"


def _is_untouched(path: Path) -> bool:
    content = path.read_bytes()
    return content == _stamped(content.rpartition(_STAMP)[0])
