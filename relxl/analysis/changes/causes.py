"""The inputs that differ between two states, and can have moved a result."""

from collections.abc import Iterator
from functools import cached_property

from relxl.analysis.changes.state import DIGESTS, LAST_FITTED, SUCCESSOR_COST, Plain, Rows, State, differ
from relxl.dates import HOURS_PER_YEAR, in_words
from relxl.model.actions import DECLINED
from relxl.plant.columns import Column, Holds
from relxl.plant.names import some
from relxl.plant.tables import DECISIONS, SETTINGS, TYPES

_ONLY_SHOWN = {"plant", "currency", "budget", "production_start", LAST_FITTED}
_OF_SYSTEMS = {"q_limit", "restore_time", "test_interval", "repaired_on_line"}
# These can change what is best to do, but not today's risk.
_OF_THE_CHOICE = {
    *("unit_cost", "used_price", "used_available", "successor", "migration_cost", "migration_time", "discount_rate"),
    SUCCESSOR_COST,
}
_OTHERWISE = "the records of other types, or a newer relxl"


class Causes:
    def __init__(self, old: State, new: State) -> None:
        self._old, self._new = old, new
        self._before, self._after = Rows(old.inputs), Rows(new.inputs)
        self._keys = list(dict.fromkeys([*new.inputs, *old.inputs]))[1:]

    @cached_property
    def settings(self) -> dict[str, str]:
        """In words, by key."""
        pairs = {key: (self._old.settings.get(key), value) for key, value in self._new.settings.items()}
        return {key: _moved(SETTINGS.by_key[key], *pair) for key, pair in pairs.items() if differ(*pair)}

    @cached_property
    def _decided_anew(self) -> set[Plain]:
        """The types of the actions that are declined in only one of the states, and listed in both."""
        old, new = Rows(self._old.actions), Rows(self._new.actions)
        both = (each for each in new if each in old)
        return {
            new.get(each, "type")
            for each in both
            if (old.get(each, "status") == DECLINED) != (new.get(each, "status") == DECLINED)
        }

    def of_risk(self, name: Plain) -> str:
        return self._listed(self._of_type(name, _ONLY_SHOWN | _OF_SYSTEMS | _OF_THE_CHOICE))

    def of_action(self, name: Plain) -> str:
        if name is None:
            return self.of_plant
        return self._listed(self._of_type(name, _ONLY_SHOWN))

    @cached_property
    def of_plant(self) -> str:
        """For what no single type decides."""
        names = [name for name in dict.fromkeys([*self._after, *self._before]) if any(self._own(name, _ONLY_SHOWN))]
        causes = [f"the inputs of {some(names, 3)}"] if names else []
        if self._old.totals["structure"] != self._new.totals["structure"]:
            causes.append("Components, Structure or Links")
        causes += [DECISIONS.name] if self._decided_anew else []
        return self._listed(iter([*causes, *self._of_settings(_ONLY_SHOWN)]))

    def _of_type(self, name: Plain, ignored: set[str]) -> Iterator[str]:
        yield from self._own(name, ignored)
        if name in self._decided_anew:
            yield DECISIONS.name
        if name in self._before and name in self._after:
            is_overridden = {key for key in ("risk", "repair_time") if self._after.get(name, key) is not None}
            yield from self._of_settings(ignored | is_overridden)

    def _of_settings(self, ignored: set[str]) -> Iterator[str]:
        return (text for key, text in self.settings.items() if key not in ignored)

    def _own(self, name: Plain, ignored: set[str]) -> Iterator[str]:
        if (name in self._before) != (name in self._after):
            yield f"the type was {'added' if name in self._after else 'removed'}"
            return
        for key in self._keys:
            pair = self._before.get(name, key), self._after.get(name, key)
            if key not in ignored and differ(*pair):
                column = TYPES.by_key.get(key) or Column(key, Holds.NUMBER, "")
                yield f"its rows in {DIGESTS[key].name}" if key in DIGESTS else _moved(column, *pair)

    def _listed(self, causes: Iterator[str]) -> str:
        text = "; ".join(causes) or _OTHERWISE
        return f"{text[0].upper()}{text[1:]}"


def _moved(column: Column, before: Plain, after: Plain) -> str:
    return f"{column.name} {_shown(column, before)} → {_shown(column, after)}"


def _shown(column: Column, value: Plain) -> str:
    if value is None or isinstance(value, str):
        return value or "blank"
    match column.holds:
        case Holds.DURATION:
            return in_words(value)
        case Holds.RATE:
            return f"{value * HOURS_PER_YEAR:.3g} a year"
        case Holds.FRACTION:
            return f"{100 * value:.4g}%"
        case Holds.ANSWER:
            return "yes" if value else "no"
        case _:
            return f"{value:,.10g}"
