"""How many of the units that were ordered have come into the tables since the last refresh.

The tables have no receipts, so the count is a lower bound: a unit that may have come in another way is not counted.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from relxl.analysis.actions.ids import is_of, subject_among
from relxl.analysis.changes.state import FAILURES, LAST_FITTED, Rows, State, inputs_of
from relxl.model.actions import Kind, plain_id
from relxl.plant.model import Plant

_OF_THE_POOL = "stock", "in_repair", "on_order"


class Deliveries:
    """`awaited` has the units that the tables did not show, by the plain id of their purchase, and `left` what they
    still do not show. `unreturned` has those that each of these pools has lost meanwhile, and may get back repaired.
    """

    def __init__(self, earlier: State, plant: Plant, awaited: Mapping[str, float]) -> None:
        self.left, self.unreturned = dict(awaited), dict[str, float]()
        if not awaited:
            return
        self._earlier, self._plant, self._types = earlier, plant, Rows(earlier.types)
        self._before, self._after = Rows(earlier.inputs), Rows(inputs_of(plant))
        pool_of = {plain_id(name): str(self._types.get(name, "pool_name") or name) for name in self._types}
        members, purchases = defaultdict(list), defaultdict(list)
        for name in self._types:
            members[pool_of[plain_id(name)]].append(name)
        for each in sorted(awaited):
            if pool := subject_among(pool_of, each):
                purchases[pool].append(each)
        for pool, ids in purchases.items():
            self._count(pool, members[pool], ids)

    def _count(self, pool: str, types: list[str], ids: list[str]) -> None:
        rise = float(np.nan_to_num(self._rise(types, _OF_THE_POOL)))
        ordered = float(np.nan_to_num(self._rise(types, ["on_order"])))
        if all(self._types.get(name, "is_never_repaired") for name in types):
            # Each failure took a unit for good. But a pool that has not risen may only be out of date.
            failures = np.nanmax([0, self._rise(types, [FAILURES]), self._rise(types, ["failures"])])
            came = max(ordered, rise + float(failures) if rise > 0 else 0, 0)
        else:
            away = self._earlier.unreturned.get(pool, 0)
            came = max(ordered, rise - away, 0)
            self.unreturned[pool] = away + came - rise
        # Units for renewals may go straight into the plant.
        for_renewals = [each for each in ids if is_of([Kind.ORDER_FOR_RENEWAL], each)]
        self._share(max(self._fitted(types) + min(rise, 0), 0), for_renewals)
        self._share(came, sorted(ids, key=lambda each: (each in for_renewals, not is_of([Kind.ORDER], each))))
        if not any(self.left[each] for each in ids):
            self.unreturned.pop(pool, None)

    def _share(self, units: float, ids: list[str]) -> None:
        """To the purchase of just so many, and otherwise in turn."""
        for each in sorted(ids, key=lambda each: self.left[each] != units):
            taken = min(units, self.left[each])
            self.left[each] -= taken
            units -= taken

    def _rise(self, types: list[str], keys: Iterable[str]) -> float:
        """NaN where a figure is unknown, then or now."""
        cells = [(name, key) for key in keys for name in types]
        before, after = (np.array([rows.get(*cell) for cell in cells], float) for rows in (self._before, self._after))
        return float((after - before).sum())

    def _fitted(self, types: list[str]) -> int:
        """The components that have gone into service since."""
        known = [str(day) for name in types if (day := self._before.get(name, LAST_FITTED))]
        since = np.datetime64(max(known, default=str(self._earlier.settings["as_of"])))
        components = self._plant.components
        return int((components.in_service[components.type.isin(types)] > since).sum())
