"""How a column of a result table is described."""

from dataclasses import dataclass
from enum import Enum, auto

NEVER_IN_WORDS = "never"


class Shows(Enum):
    TEXT = auto()
    NAMES = auto()
    FLAG = auto()
    DATE = auto()
    COUNT = auto()
    NUMBER = auto()
    MONEY = auto()
    HOURS = auto()
    PERCENT = auto()
    SCIENTIFIC = auto()
    YEAR = auto()
    MIXED = auto()  # each row says how, in the table's column "shows"


@dataclass(frozen=True)
class Field:
    """A column of a result table. A terminal has room only for those that are `brief`."""

    key: str
    title: str
    shows: Shows
    help: str
    brief: bool = True
    never: str = NEVER_IN_WORDS  # for a date or a time that never comes


def detail(key: str, title: str, shows: Shows, help: str) -> Field:
    return Field(key, title, shows, help, brief=False)


TYPE = Field("type", "Type", Shows.TEXT, "The type, as in Types.")
NODE = Field("node", "Node", Shows.TEXT, "The system or node, as in Structure.")
NOTES = Field("notes", "Notes", Shows.TEXT, "Why a result is blank, and what to doubt.")
