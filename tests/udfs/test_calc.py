"""The Calc extension in LibreOffice itself, always on a private profile."""

import json
import math
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula

from relxl.arguments import InputError
from relxl.workbook.stamp import save_new
from relxl_udfs import self_check
from relxl_udfs.calc import office as calc_office
from relxl_udfs.calc.addin import MODULE, Calc
from relxl_udfs.functions import FUNCTIONS
from tests.office import Office
from tests.udfs.cases import TYPES, close_to

E = close_to(math.exp(-1))


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    """LibreOffice with the extension installed."""
    office = Office(tmp_path_factory.mktemp("calc č"))
    Calc(office.profile).install()
    return Office(office.folder)  # which resets the settings: the installation must survive that


@pytest.fixture(scope="module")
def self_check_book(tmp_path_factory):
    path = tmp_path_factory.mktemp("self-check") / "self-check.xlsx"
    save_new(self_check.workbook(), path)
    return path


def after_edits(office, book, steps):
    """What a user sees who opens `book` and, step by step, types into cells or looks at them."""
    scripts = office.profile / "user" / "Scripts" / "python"
    scripts.mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).with_name("edits.py"), scripts)
    (book.parent / "plan.json").write_text(json.dumps({"book": book.as_uri(), "steps": steps}))
    macro = "vnd.sun.star.script:edits.py$main?language=Python&location=user"
    calc_office.Profile(office.profile).run(macro, EDITS_FOLDER=str(book.parent))
    return json.loads((book.parent / "seen.json").read_text())


def inputs(folder, formulas=(), **properties):
    """A workbook with inputs in A1:A4 (A2 is blank), the Types in H1:M3, and `formulas` from C1 down."""
    book = Workbook()
    for name, value in properties.items():
        setattr(book, name, value)
    sheet = book.active
    for row, value in enumerate([0.9, None, 0.8, "=1/0"], 1):
        sheet.cell(row, 1, value)
    for row, values in enumerate(TYPES, 1):
        for column, value in enumerate(values, 8):
            sheet.cell(row, column, value)
    for row, formula in enumerate(formulas, 1):
        sheet.cell(row, 3, f"={formula}")
    sheet["E1"] = ArrayFormula("E1:E3", "=R_exp(1/0.9,A1:A3)")
    book.save(folder / "inputs.xlsx")
    return folder / "inputs.xlsx"


def computed(office, book):
    return load_workbook(office.convert(book), data_only=True).worksheets[0]


def test_the_self_check_passes(calc, self_check_book):
    sheet = computed(calc, self_check_book)
    rows = list(sheet.iter_rows(min_row=self_check.FIRST_ROW, values_only=True))
    assert [row for row in rows if row[4] != "pass"] == []
    assert {row[0] for row in rows} >= set(FUNCTIONS)
    assert sheet[self_check.VERDICT].value == self_check.ALL_PASS


def test_the_self_check_fails_without_the_extension(office, self_check_book):
    sheet = computed(office, self_check_book)
    assert re.fullmatch(r"FAIL: \d+ of \d+ checks", sheet[self_check.VERDICT].value)
    assert {row[4] for row in sheet.values if row[0] in FUNCTIONS} == {"FAIL"}


def test_results_follow_the_inputs_and_a_wrong_one_fails_the_self_check(calc, self_check_book):
    book = load_workbook(self_check_book)
    risk = next(cell.row for cell in book["Self-check"]["B"] if str(cell.value).startswith('VLOOKUP("PS-24B"'))
    stock = next(cell.column_letter for cell in book["Types"][1] if cell.value == "Stock")
    stock += str(next(cell.row for cell in book["Types"]["A"] if cell.value == "PS-24B"))
    demand = next(f"B{cell.row}" for cell in book["Working"]["A"] if cell.value == "demand")
    result, verdict = ["Self-check", f"C{risk}"], ["Self-check", self_check.VERDICT]
    steps = [
        result,
        ["Types", stock, "0"],
        result,
        ["Working", demand],
        verdict,
        ["Self-check", "D6", "2.00001"],
        verdict,
    ]
    before, _, after, mean, still, _, spoilt = after_edits(calc, self_check_book, steps)["steps"]
    assert before < after / 10
    assert after == close_to(-math.expm1(-mean))
    assert (still, spoilt[:10]) == (self_check.ALL_PASS, "FAIL: 1 of")


EITHER_WAY = {
    "R_series(A1:A3,0.5)": close_to(0.36),
    "R_standby(1E-4,8760,2,,0.95)": close_to(0.9072172429843993),
    "Life_stage(DATE(2027,1,1),A2,A2)": "I",
    "INDEX(R_three_state(0.2,0.1,2,2),1,2)": close_to(0.1296),
    'INDEX(LCM_spares(H1:M3),3,9)&"|"': "|",
    "R_exp(A2:A2,10)": "#VALUE!",
    "R_exp(1)": "#VALUE!",
    'SUM(R_series("high"))': "#VALUE!",
    "SUM(R_series(1.2))": "#NUM!",
    "R_series(A4)": "#DIV/0!",
    "R_series(CHOOSE({1,2},0.5,NA()))": "#N/A",
    "ISERROR(R_series(A1:A4))*1": 1,
    "IFERROR(R_series(3),Last_error())": "R_series: r is 3. Enter a probability from 0 to 1.",
}


LONE_BLANKS = {
    "R_series(A2,0.5)": 0.5,
    "R_exp(A2,10)": "#VALUE!",
    "R_exp(0,20)": 1,
    "R_vote(1,A1,A2)": close_to(0.9),
    "Spare_P(I3,J3,L3,K3)": "#VALUE!",
    "R_weibull(1,10,10,A2)+R_weibull(1,10,10,0)": close_to(2 * math.exp(-1)),
}
ANY_TABLE = {
    'INDEX(LCM_table("spares",H1:M3,"Required stock"),2,1)': 2,
    'INDEX(LCM_table("spares",H1:M3,"dates as text","Replace by"),2,1)': "2031-12-13",
    'ROWS(LCM_table("spares",H1:M70000))': 3,
}


def test_bare_names_in_an_xlsx(calc, tmp_path):
    expected = EITHER_WAY | LONE_BLANKS | ANY_TABLE | {"R_series(A1:A4)": "#DIV/0!", "ROWS(LCM_spares(H:Z))": 3}
    expected |= {"LCM_spares(A1:A4)": "#VALUE!", "LCM_spares(A4)": "#DIV/0!", "ROWS(LCM_spares(H1:M3,A2))": 3}
    saved = calc.convert(inputs(tmp_path, expected))
    sheet = load_workbook(saved, data_only=True).active
    assert {formula: cell.value for formula, cell in zip(expected, sheet["C"], strict=True)} == expected
    assert [cell.value for cell in sheet["E"][:2]] == [E, "#VALUE!"]
    assert load_workbook(saved).active["C1"].value == "=R_SERIES(A1:A3,0.5)"


def test_a_table_waits_for_a_long_chain_of_calls_and_passes_errors_on(calc, tmp_path):
    book = load_workbook(path := inputs(tmp_path, ['INDEX(LCM_table("spares",H:M,"failure_rate"),2,1)']))
    sheet = book.active
    sheet["J2"], sheet["C2"] = "=P1*1E-6", "=LCM_spares(Q:R)"
    sheet["Q1"], sheet["R1"], sheet["Q2"], sheet["R2"] = "Type", "Stock", "CPU", "=1/0"
    for row in range(1, 501):
        sheet[f"P{row}"] = f"=R_series(P{row + 1},0.999)"
    book.save(path)
    assert [cell.value for cell in computed(calc, path)["C"][:2]] == [close_to(1e-6 * 0.999**500), "#DIV/0!"]


def test_typed_formulas_and_the_wizard(calc, tmp_path):
    expected = EITHER_WAY | LONE_BLANKS | ANY_TABLE
    expected |= {"R_series(A1:A4)": "Err:504"}  # Calc's doing, which the manual warns of
    expected |= {"IFERROR(R_exp(0,10),LEFT(Last_error(),37))": "R_exp: Calc passes a blank cell as 0,"}
    steps = [["Sheet", f"C{row}", "=" + formula.replace(",", ";")] for row, formula in enumerate(expected, 1)]
    steps += [["Sheet", "F1:F2", "=R_exp(1/0.9;A1:A2)"], ["Sheet", "A1", "0.5"], ["Sheet", "C1"]]
    seen = after_edits(calc, inputs(tmp_path), steps)
    *typed, spilled, _, followed = seen["steps"]
    assert dict(zip(expected, typed, strict=True)) == expected
    assert (spilled, followed) == ([[E], ["#VALUE!"]], close_to(0.2))
    for name, function in FUNCTIONS.items():
        assert seen["wizard"][name.upper()] == [function.summary, [[a.name, a.help] for a in function.arguments]]


def test_the_1904_date_system_is_refused_where_dates_matter(calc, tmp_path):
    formula = "IFERROR(Life_stage(DATE(2027,1,1)),Last_error())"
    book = inputs(tmp_path, [formula, "R_series(0.5)"], epoch=CALENDAR_MAC_1904)
    stored, other, typed = after_edits(
        calc, book, [["Sheet", "C1"], ["Sheet", "C2"], ["Sheet", "C3", "=" + formula.replace(",", ";")]]
    )["steps"]
    assert "1900 date system" in stored
    assert (other, typed) == (0.5, stored)


def test_status_finds_what_is_out_of_date(calc, monkeypatch):
    installation = Calc(calc.profile)
    assert [finding.cure for finding in installation.status()] == ["", "", ""]
    monkeypatch.setitem(FUNCTIONS, "R_exp", replace(FUNCTIONS["R_exp"], summary="Newer words."))
    assert [finding.fact for finding in installation.status() if finding.cure] == ["It is out of date."]


def test_own_macros_survive_install_update_and_removal(tmp_path, monkeypatch):
    office = Office(tmp_path)
    installation = Calc(office.profile)
    installation.profile.prepare()
    installation.profile.add_macros("Mine", "Function r_parallel(x)\n r_parallel = 42\nEnd Function")
    library = office.profile / "user" / "basic" / "Standard"
    before = {path.name: path.read_bytes() for path in library.iterdir()}

    with monkeypatch.context() as earlier:
        earlier.setattr(sys, "executable", str(tmp_path / "gone" / "python"))
        installation.install()
    assert "cannot be started" in next(finding.fact for finding in installation.status() if finding.cure)
    installation.install()
    findings = list(installation.status())
    assert not any(finding.cure for finding in findings)
    assert "Your own macro R_parallel" in findings[-1].fact
    book = inputs(tmp_path, ["R_parallel(0.5)", "R_series(0.5)"])
    assert [cell.value for cell in computed(office, book)["C"][:2]] == [42, 0.5]

    assert installation.remove()
    assert {path.name: path.read_bytes() for path in library.iterdir()} == before
    assert "not installed" in next(installation.status()).fact
    assert not installation.remove()
    seen = after_edits(office, book, [["Sheet", "C1"], ["Sheet", "C2"]])
    assert seen["steps"] == [42, "#NAME?"]
    assert "R_SERIES" not in seen["wizard"]


@pytest.fixture
def unused_profile(tmp_path):
    """A profile with an empty macro library, for refusals that come before LibreOffice is run."""
    (library := tmp_path / "user" / "basic" / "Standard").mkdir(parents=True)
    (library / "script.xlb").write_text('<library:library xmlns:library="x" library:name="Standard"/>')
    return Calc(tmp_path)


def test_a_profile_in_use_is_left_alone(unused_profile, tmp_path):
    (tmp_path / ".lock").touch()
    with pytest.raises(InputError, match="LibreOffice is running"):
        unused_profile.install()


def test_a_module_of_the_same_name_is_left_alone(unused_profile):
    unused_profile.profile.add_macros(MODULE, "' mine & <nobody else's>")
    with pytest.raises(InputError, match="Rename it"):
        unused_profile.install()
    assert not unused_profile.remove()
    assert unused_profile.profile.macros() == {MODULE: "' mine & <nobody else's>"}


def test_libreoffice_is_found_off_the_path(tmp_path, monkeypatch):
    program = tmp_path / "LibreOffice" / "program" / ("soffice.exe" if sys.platform == "win32" else "soffice")
    program.parent.mkdir(parents=True)
    program.touch(0o755)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    assert Path(calc_office.find_soffice()) == program
