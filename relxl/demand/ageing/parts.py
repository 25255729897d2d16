"""The losses of a type that fails by age, where its units leave the plant on different days."""

from dataclasses import replace

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.totals import Total, stacked, tails_of

_VALUES_AT_ONCE = 1 << 20


class Parts:
    """The dated positions of a `fleet` each have the `place` of their part, and each part has some `undated` ones.

    Under one law the parts are independent. So each is followed once, to all the `times`, and their losses are added.
    """

    def __init__(
        self,
        fleet: Fleet,
        place: Integers,
        undated: Floats,
        times: Floats,
        stages: tuple[float, float, float],
        renewals: Floats,
    ) -> None:
        if fleet.is_steady_within(times[-1]) or not times[-1] * fleet.duty:
            place, undated = place[:0], undated + np.bincount(place, minlength=len(undated))
        self._fleet, self._undated, self.times, self._dated = fleet, undated, times, np.unique(place)
        by_law = []
        for own in (np.flatnonzero(place == part) for part in self._dated):
            part = replace(fleet, ages=fleet.ages[own], undated=0, own=fleet.own and fleet.own[own])
            by_law.append(np.asarray(part.outlook(times, *stages, renewals[own], by_law=True).by_law))
        self._chances = stacked(by_law) if by_law else np.empty((0, len(fleet.weights), len(times), 1))

    def risks(self, ends: Floats, exposure: Floats) -> Floats:
        """[row, n]: the chance of more than n losses. The `ends` and the hours of `exposure` are [row, part]."""
        fleet, parts = self._fleet, np.arange(len(self._dated))[:, None]
        asked = np.column_stack([np.searchsorted(self.times, ends[:, self._dated]), exposure @ self._undated])
        asked, which = np.unique(asked, axis=0, return_inverse=True)
        # The last row of each lot is the greatest, since that one sets the length of the distributions.
        greatest, tails = asked.max(axis=0), []
        for lot in np.array_split(asked, len(asked) * self._chances[:, :, 0].size // _VALUES_AT_ONCE + 1):
            *times, hours = np.vstack([lot, greatest]).T
            chances = self._chances[parts, :, np.array(times, int).reshape(-1, len(hours))].swapaxes(1, 2)
            steady = np.outer(fleet.duty * fleet.laws.long_run_rate, hours)
            total = Total(chances, np.ones(len(parts)), steady, fleet.drift**2).distribution()
            tails.append(tails_of(np.tensordot(fleet.weights, total, 1))[:-1])
        return np.concatenate(tails)[which]
