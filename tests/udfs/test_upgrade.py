"""An add-in that the released version installed keeps working when relxl is upgraded under it."""

import os
import subprocess
import sys
from datetime import date
from zipfile import ZipFile

import pytest
from pyopenvba.interpreter import VBAErrorValue

from relxl_udfs.xlam.addin import modules_in
from tests.office import Office
from tests.support import ROOT, program
from tests.udfs.cases import assert_released_tables_hold, close_to
from tests.udfs.test_calc import EITHER_WAY, after_edits, inputs
from tests.udfs.windows import Excel

RELEASE = "6759f23"


@pytest.fixture(scope="module")
def released_relxl(tmp_path_factory):
    """Runs a command of the released version in this Python, so that its add-ins call today's code."""
    folder = tmp_path_factory.mktemp("released")
    archive = [program("git"), "-C", ROOT, "archive", "-o", folder / "code.zip", RELEASE, "relxl", "udfs"]
    if subprocess.run(archive, capture_output=True).returncode:
        pytest.skip("this copy of the project lacks the history that holds the release")
    with ZipFile(folder / "code.zip") as code:
        code.extractall(folder)
    environment = os.environ | {"PYTHONPATH": str(folder / "udfs")}

    def run(*words):
        subprocess.run([sys.executable, "-m", "relxl", *words], cwd=folder, env=environment, check=True)

    return run


def test_in_excel(released_relxl, tmp_path, server, monkeypatch):
    released_relxl("addin", "build", "excel", "-o", tmp_path / "relxl.xlam", "--interpreter", r"C:\relxl\python.exe")
    modules = modules_in(tmp_path / "relxl.xlam")
    assert "LCM_table" not in modules["relxl_functions"]  # it is the old one
    excel = Excel(modules, server, monkeypatch)
    assert_released_tables_hold(excel.call_with_ranges, blank="", day=lambda day: day)
    assert excel.call("R_series", excel.fill([[0.9], [None], [0.5]]), 0.5) == close_to(0.225)
    assert excel.call("Life_stage", date(2027, 1, 1), date(2026, 1, 1)) == "II"
    assert excel.call("R_series", 2) == VBAErrorValue(2036)
    assert "r is 2" in excel.call("Last_error")


def test_in_calc(released_relxl, tmp_path):
    office = Office(tmp_path)
    released_relxl("addin", "install", "calc", "--profile", office.profile)
    stored = [["Sheet", f"C{row}"] for row, _ in enumerate(EITHER_WAY, 1)]
    typed = [["Sheet", f"D{row}", "=" + formula.replace(",", ";")] for row, formula in enumerate(EITHER_WAY, 1)]
    seen = after_edits(office, inputs(tmp_path, EITHER_WAY), stored + typed)
    assert "LCM_TABLE" not in seen["wizard"]  # it is the old one
    assert seen["steps"] == [*EITHER_WAY.values()] * 2
