"""Ids come again: the next order for a type has the id of the last. A decision holds only for the one it was about."""

from collections.abc import Iterator, Mapping

from relxl.analysis import Analysis
from relxl.analysis.changes.state import Rows, State
from relxl.model.actions import DONE, plain_id
from relxl.plant.model import Plant


def lapsed(earlier: State, plant: Plant, statuses: Mapping[str, str]) -> Iterator[str]:
    """The actions that had gone and are back, and those that were done and are due later in another quantity.

    `statuses` are the decisions in force, by plain id.
    """
    written, settled = Rows(earlier.actions), statuses.keys() & earlier.settled
    is_later = plant.settings.as_of.isoformat() > str(earlier.settings["as_of"])
    done = {each for each in written if is_later and statuses.get(plain_id(each)) == DONE}
    if not settled and not done:
        return
    actions = Analysis(plant).actions
    for each, quantity in zip(actions.id, actions.quantity, strict=True):
        if plain_id(each) in settled or (each in done and quantity > 0 and quantity != written.get(each, "quantity")):
            yield each
