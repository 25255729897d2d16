"""The arguments and flags that several commands share."""

from dataclasses import asdict, dataclass, field, make_dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Group, Parameter

from relxl.plant.model import Plant
from relxl.plant.tables import SETTINGS
from relxl.sources import read_plant

Sources = Annotated[list[Path], Parameter(help="Workbooks, CSV files, a folder of CSV files, or Open-PSA XML.")]
Force = Annotated[bool, Parameter(help="Replace the output even if relxl did not write it, or it was edited since.")]

# One flag for each setting, as typed: the reader understands and checks it as it would a cell.
SettingFlags: Any = make_dataclass(
    "SettingFlags",
    [
        (setting.key, Annotated[str | None, Parameter(help=setting.help.partition(" Blank:")[0])], field(default=None))
        for setting in SETTINGS.columns
    ],
    namespace={"__module__": __name__},
)
Overrides = Annotated[SettingFlags, Parameter(name="*", group=Group("Settings, which override the sheet", sort_key=2))]


@Parameter(name="*", group=Group("Reading", sort_key=1))
@dataclass(frozen=True)
class Reading:
    map: Annotated[tuple[str, ...], Parameter(help='What a header means, as in "drive_days=Exposure [days]".')] = ()
    date_order: Annotated[Literal["dmy", "mdy"] | None, Parameter(help="How to read a date such as 01/02/2027.")] = None
    decimal: Annotated[Literal["point", "comma"] | None, Parameter(help="How to read a number such as 1,234.")] = None
    encoding: Annotated[str | None, Parameter(help="The encoding of CSV files, such as cp1250.")] = None
    skip_bad_rows: Annotated[bool, Parameter(help="Go on without the rows that have errors, and list them.")] = False
    settings: Overrides = None
    sheet: Annotated[tuple[str, ...], Parameter(help='Which table a sheet or file holds, as in "Data=Types".')] = ()
    sum: Annotated[bool, Parameter(help="Add up the counts in the repeated rows of a type.")] = False

    def options(self) -> dict[str, Any]:
        """The keyword arguments of `read_plant`."""
        options = asdict(self)
        stated = {key: text for key, text in (options.pop("settings") or {}).items() if text is not None}
        keywords = {"map": "mapping", "sheet": "sheets", "sum": "sum_rows"}
        return {"settings": stated, **{keywords.get(flag, flag): value for flag, value in options.items()}}

    def plant(self, sources: list[Path]) -> Plant:
        return read_plant(sources, **self.options())


DEFAULTS = Reading()
