"""Duty, Random rate and demand from records in the live formulas: LibreOffice against Python."""

from itertools import product

import numpy as np

from relxl.analysis import Analysis
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import LIVES, TYPES
from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from tests.analysis.histories import history
from tests.workbook.books import TODAY, Editor, differences, disagreements, stored

NAN = np.nan


def test_every_source_of_demand_agrees_before_and_after_edits(tmp_path, office):
    installed, duty, mtbf, exposure = np.transpose(list(product([NAN, 0, 30], [NAN, 0.25], [NAN, 1e5], [NAN, 1e5, -1])))
    size, is_mixed = len(installed), exposure == -1
    names = [f"T{number}" for number in range(size + 1)]
    given = {"installed": [*installed, 9], "duty": [*duty, 0.5], "mtbf": [*mtbf, NAN], "stock": [1] * (size + 1)}
    law = {key: [NAN] * size + [value] for key, value in {"shape": 2, "scale": 1e5, "random_rate": 3e-5}.items()}
    exposures = [np.where(is_mixed, NAN, exposure), np.where(is_mixed, 2e5, exposure)]
    rows = history(np.arange(2 * size).reshape(2, size) % 3, exposures)
    settings = Settings(TODAY, repair_time=2000.0, stated=frozenset({"as_of", "repair_time"}))
    write_workbook(Plant(settings, frame(TYPES, type=names, **given, **law), history=rows), book := tmp_path / "a.xlsx")
    assert differences(book, office.convert(book)) == []

    with Editor(book) as editor:
        for name, units in zip(names, [7, None, 0] * size, strict=False):
            editor.cell("Types", name, "Installed").value = units
            editor.cell("Types", name, "Duty").value = 0.8
    assert disagreements(stored(office.convert(book))["Spares"], Analysis(read_plant([book]))) == []


def test_a_rate_from_lives_comes_last(tmp_path, office):
    types = frame(TYPES, type=["A", "B", "C"], installed=[9] * 3, mtbf=[NAN, 1e5, NAN], stock=[1] * 3)
    lives = frame(LIVES, type=["A", "A", "B"], age=[4e4, 9e4, 5e4], failed=[1, 0, 1])
    settings = Settings(TODAY, repair_time=2000.0, stated=frozenset({"as_of", "repair_time"}))
    analysis = write_workbook(Plant(settings, types, lives=lives), book := tmp_path / "a.xlsx")
    assert analysis.spares.rate_source.tolist() == ["Lives", "MTBF", ""]
    assert differences(book, office.convert(book)) == []
