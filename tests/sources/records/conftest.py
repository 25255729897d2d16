import pytest

from relxl.sources import read_plant


@pytest.fixture
def exports(tmp_path):
    """Reads CSV files that are each named as a source: exports(stock="…", sum_rows=True). Text is a file."""

    def exports(**given):
        files = {tmp_path / f"{name}.csv": given.pop(name) for name in list(given) if isinstance(given[name], str)}
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
        return read_plant(list(files), **given | {"settings": {"as_of": "2027-01-01"} | given.get("settings", {})})

    return exports
