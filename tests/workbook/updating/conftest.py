import pytest

from relxl.sources import read_plant
from relxl.workbook.build import write_workbook


@pytest.fixture
def export(tmp_path):
    """Writes CSV files, and returns their paths: export(types="Type,Stock\\nA,1")."""

    def export(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in texts]

    return export


@pytest.fixture
def build(tmp_path, export):
    """Builds a workbook from CSV files, given as to `export`."""

    def build(settings=(), **texts):
        write_workbook(
            read_plant(export(**texts), settings={"as_of": "2027-07-01", **dict(settings)}), tmp_path / "a.xlsx"
        )
        return tmp_path / "a.xlsx"

    return build
