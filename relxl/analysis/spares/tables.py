"""The results about a plant's types that do not rest on the plan."""

from relxl import notes
from relxl.analysis.spares.classic import classic_plan
from relxl.analysis.spares.doubts import doubts
from relxl.analysis.spares.fits import fits_table
from relxl.analysis.spares.prudent import prudent_plan
from relxl.plant.model import Plant
from relxl.resolving import Resolved


class SparesAnalysis:
    """The frames are indexed like Types, but for `fits`, which has a row for each type with lives."""

    def __init__(self, plant: Plant, resolved: Resolved | None = None) -> None:
        self.plant, self.resolved = plant, (resolved := resolved or Resolved(plant))
        self.fits = fits_table(plant, resolved.fitted, resolved.laws)
        self.classic = classic = classic_plan(resolved)
        self.prudent = prudent = prudent_plan(resolved, classic)
        self.doubts = doubts(plant, resolved.history, classic.assign(batch=prudent.batch))
        self.warnings = [warning for doubt in self.doubts for warning in doubt.warnings(plant)]
        doubted = [doubt.texts.reindex(classic.index, fill_value="") for doubt in self.doubts if len(doubt.texts)]
        remarks = {key: notes.joined(classic[key], *doubted, prudent.notes) for key in ("remarks", "notes")}
        self.table = classic.join(prudent.drop(columns="notes")).assign(**remarks, prudent_batch=prudent.batch)
