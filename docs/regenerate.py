"""Writes the reference pages again, from the declarations in the code."""

from pathlib import Path

from relxl.analysis.results import reference as results
from relxl.plant import reference as tables
from relxl_udfs import reference as functions

GENERATED = {"functions.md": functions.page, "results.md": results.page, "tables.md": tables.page}

if __name__ == "__main__":
    for name, page in GENERATED.items():
        Path(__file__).with_name(name).write_text(page(), encoding="utf-8", newline="\n")
