"""The Excel add-in: its file, its VBA as pyOpenVBA runs it, and its installation."""

import math
import re
import sys
from dataclasses import replace
from datetime import date
from zipfile import ZipFile

import pytest
from openxml_audit import OpenXmlValidator
from pyopenvba import ExcelFile
from pyopenvba.interpreter import MISSING, VBAErrorValue, parse_module

from relxl.arguments import InputError
from relxl_udfs.functions import FUNCTIONS
from relxl_udfs.xlam import addin, obstacles
from tests.udfs.cases import EXAMPLES, TYPES, assert_gives, assert_tables_hold, close_to
from tests.udfs.windows import Excel

INTERPRETER = r"C:\Users\Dvořák & 𠮷\my env\Scripts\python.exe"
NULL, DIV0, VALUE, REF, NAME, NUM, NA = map(VBAErrorValue, (2000, 2007, 2015, 2023, 2029, 2036, 2042))


@pytest.fixture(scope="module")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("xlam") / "relxl.xlam"
    path.write_bytes(addin.xlam(INTERPRETER))
    return path


@pytest.fixture(scope="module")
def modules(xlam):
    return addin.modules_in(xlam)


@pytest.fixture
def excel(modules, server, monkeypatch):
    return Excel(modules, server, monkeypatch)


def test_the_file_is_a_sound_add_in(xlam, modules):
    with ZipFile(xlam) as package:
        assert package.testzip() is None
        assert b"application/vnd.ms-excel.addin.macroEnabled.main+xml" in package.read("[Content_Types].xml")
    with ExcelFile(xlam) as book:
        assert book.validate() == []
    assert [error.description for error in OpenXmlValidator().validate(xlam).errors] == []
    for name, source in modules.items():
        parse_module(source, name=name)
        assert source.isascii()
        assert max(map(len, source.splitlines())) <= 1023  # VBA's limit


def test_no_workbook_can_choose_what_runs(modules):
    code = "\n".join(modules.values())
    assert not re.findall(
        r"(?i)ActiveWorkbook|ActiveSheet|RunPython|Shell|Environ|\.conf|prepare_sys_path|\.Exec", code
    )
    assert not re.findall(r"(?m)^ *(?:Public )?Declare ", code)
    offered = [source for source in modules.values() if "Option Private Module" not in source]
    assert set(re.findall(r"(?m)^(?:Public )?(?:Function|Sub) (\w+)", "\n".join(offered))) == set(FUNCTIONS)


def test_it_starts_its_own_interpreter_in_isolation(excel):
    def joined(text):  # VBA holds a character past U+FFFF as two
        return text.encode("utf-16", "surrogatepass").decode("utf-16")

    for title in ("myaddin.conf", "xlwings.conf"):
        excel.app.evaluate("Worksheets.Add").vba_set("Name", title)
        excel.app.sheet(title).set_value("A1", "INTERPRETER_WIN")
        excel.app.sheet(title).set_value("B1", r"C:\other\python.exe")
    assert excel.call("R_series", 0.5) == 0.5
    dll, command = map(joined, excel.app.run("Started"))
    assert command == f""""{INTERPRETER}" -E -P -c "import xlwings; xlwings.serve('$(CLSID)')\""""
    folder = INTERPRETER.removesuffix("python.exe")
    assert re.fullmatch(re.escape(folder) + r"xlwings64-[\d.]+\.dll", dll)


def test_examples(excel):
    for name, arguments, answer in (example.values for example in EXAMPLES):
        assert_gives(excel.call(name, *arguments), answer)


def test_tables_from_ranges(excel):
    assert_tables_hold(excel.call_with_ranges, blank="", day=lambda day: day)


def test_whole_numbers_beyond_32_bits(excel):
    assert excel.call("Required_stock", 5e9, 1, 1, 0.5) == 5e9  # the median of a Poisson count with a whole mean
    assert excel.call("LCM_spares", [["Type", "Installed"], ["Bolt", 3e9]])[1][2] == 3e9


def test_blank_and_omitted_arguments(excel):
    assert excel.call("R_series", excel.fill([[0.9], [None], [0.5]]), 0.5) == close_to(0.225)
    assert excel.call("R_standby", 1e-4, 8760, 2, MISSING, 0.95) == close_to(0.9072172429843993)
    assert excel.call("R_exp", excel.fill([[None]], "C1"), 8760) == VALUE
    assert excel.call("R_series") == VALUE


@pytest.mark.parametrize("error", [NULL, DIV0, VALUE, REF, NAME, NUM, NA], ids=repr)
def test_an_error_is_passed_on(excel, error):
    assert excel.call("R_series", 0.9, error) == excel.call("Spare_P", 40, error, 8760, 3) == error


def test_an_error_cell_in_a_table_is_passed_on(excel):
    types = excel.fill(TYPES)
    excel.sheet.set_value("D2", "=1/0")
    assert excel.call("LCM_spares", types) == DIV0
    assert "D2" in excel.call("Last_error")


def test_bad_cells_spoil_only_their_own_results(excel):
    good = close_to(math.exp(-1))
    assert excel.call("R_exp", 1e-4, excel.fill([[1e4], [-1], ["long"]])) == [[good], [NUM], [VALUE]]
    assert excel.call("R_exp", 1e-4, excel.fill([[-1, 1e4]])) == [[NUM, good]]
    assert excel.call("R_exp", 1e-4, excel.fill([[1e4, -1]])) == [[good, NUM]]


def test_a_whole_column_is_cut_to_the_cells_in_use(excel):
    excel.fill([[0.9], [0.5]], "B3")
    assert excel.call("R_series", excel.app.evaluate('Range("B:B")')) == close_to(0.45)
    assert len(excel.call("R_exp", 1e-4, excel.app.evaluate('Range("B:B")'))) == 4


def test_a_range_of_several_parts_is_refused(excel):
    excel.fill([[0.9, 0.8, 0.7]])
    assert excel.call("R_series", excel.app.evaluate('Range("A1,C1")')) == VALUE
    assert excel.call("Last_error") == "R_series: A range has several parts. Give each as its own argument."
    assert excel.call("R_series", 2) == NUM
    assert "r is 2" in excel.call("Last_error")


def test_the_1904_date_system_is_refused_where_dates_matter(excel):
    excel.date_1904 = True
    assert excel.call("Life_stage", date(2027, 1, 1)) == VALUE
    assert "1900 date system" in excel.call("Last_error")
    assert excel.call("R_series", 0.5) == 0.5


def test_without_python_there_is_an_error_and_advice(excel):
    excel.app.run("BreakDll")
    assert excel.call("R_series", 0.5) == VALUE
    assert re.search("(?s)Could not load xlwings64.*relxl addin status excel", excel.call("Last_error"))


@pytest.mark.parametrize("hidden_workbooks", [0, 1])
def test_the_wizard_gets_its_help_even_if_no_workbook_shows(excel, modules, hidden_workbooks):
    excel.app.add_module(modules["ThisWorkbook"], name="ThisWorkbook", kind="document")
    excel.hidden_workbooks = hidden_workbooks
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert len(excel.app.workbooks()) == 1
    assert excel.descriptions == {
        name: (function.summary, tuple(argument.help for argument in function.arguments))
        for name, function in FUNCTIONS.items()
    }


@pytest.fixture
def installation(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    return addin.Excel()


def faults(installation):
    return [str(finding) for finding in installation.status() if finding.cure]


def test_install_and_remove(installation, tmp_path):
    assert "not installed" in faults(installation)[0]
    installation.install()
    installed = tmp_path / "Microsoft" / "Excel" / "XLSTART" / "relxl.xlam"
    assert sys.executable in addin.modules_in(installed)["xlwings"]
    assert [fault for fault in faults(installation) if "DLL" not in fault] == []
    assert installation.remove()
    assert not installed.exists()
    assert not installation.remove()


def test_status_names_each_fault_and_its_cure(installation, tmp_path, monkeypatch):
    gone = tmp_path / "env" / "Scripts" / "python.exe"
    monkeypatch.setattr(sys, "executable", str(gone))
    monkeypatch.setattr(obstacles, "dll_folder", lambda: None)
    installation.install()
    monkeypatch.setitem(FUNCTIONS, "R_exp", replace(FUNCTIONS["R_exp"], summary="Newer words."))
    interpreter, dll, old = faults(installation)
    assert re.search("cannot be started.*relxl addin install excel", interpreter)
    assert re.search("xlwings32.*xlwings64.*pip install", dll)
    assert re.search("out of date.*relxl addin install excel", old)
    gone.parent.mkdir(parents=True)
    for name in re.findall(r"xlwings\d\d\S+dll", dll):
        (tmp_path / "env" / name).touch()
    assert faults(installation) == [interpreter, old]


def test_the_dll_is_found_wherever_xlwings_has_put_it(installation, tmp_path, server, monkeypatch):
    """As after pip install --user, which puts it far from the interpreter."""
    monkeypatch.setattr(sys, "executable", str(tmp_path / "Program Files" / "python.exe"))
    monkeypatch.setattr(obstacles, "dll_folder", lambda: None)
    installation.install()
    (roaming := tmp_path / "Roaming").mkdir()
    for name in re.findall(r"xlwings\d\d\S+dll", faults(installation)[1]):
        (roaming / name).touch()
    monkeypatch.setattr(obstacles, "dll_folder", lambda: str(roaming))
    assert faults(installation)[1].endswith(f"{tmp_path}. Run: relxl addin install excel")
    installation.install()
    assert not any("DLL" in fault for fault in faults(installation))
    excel = Excel(addin.modules_in(installation.path), server, monkeypatch)
    assert excel.call("R_series", 0.5) == 0.5
    assert excel.app.run("Started")[0].startswith(f"{roaming}\\xlwings64")


@pytest.mark.parametrize(("code_page", "letters"), [("cp1252", ['"ř"']), ("cp1250", []), ("utf-8", [])])
def test_a_path_that_vba_cannot_pass_on_is_a_fault(installation, tmp_path, monkeypatch, code_page, letters):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "Dvořák" / "python.exe"))
    monkeypatch.setattr("locale.getencoding", lambda: code_page)
    installation.install()
    assert re.findall(r"the letters (\S+) .*C:\\relxl", "\n".join(faults(installation))) == letters


RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
POLICY, LOCAL = (rf"SOFTWARE\{part}Microsoft\Windows Defender" for part in ("Policies\\", ""))
ASR = r"\Windows Defender Exploit Guard\ASR"


@pytest.mark.parametrize(
    ("registry", "blocked"),
    [
        ({}, False),
        ({rf"{POLICY}{ASR}\Rules": {RULE: "1"}}, True),
        ({rf"{LOCAL}{ASR}\Rules": {RULE: "6"}}, True),
        ({rf"{POLICY}\Policy Manager": {"asrrules": f"3b576869-a4ec=2|{RULE.upper()}=1"}}, True),
        ({rf"{POLICY}{ASR}\Rules": {RULE: "2", "3b576869-a4ec": "1"}, rf"{LOCAL}{ASR}\Rules": {RULE: "1"}}, False),
        ({rf"{POLICY}{ASR}\Rules": {RULE: "1"}, rf"{POLICY}{ASR}\ASROnlyExclusions": {"c:\\relxl\\*": "0"}}, False),
        ({rf"{POLICY}{ASR}\Rules": {RULE: "1"}, rf"{POLICY}{ASR}\ASROnlyExclusions": {"c:\\rel": "0"}}, True),
    ],
)
def test_defenders_rule_against_child_processes_is_a_fault(monkeypatch, registry, blocked):
    monkeypatch.setattr(obstacles, "_registry", lambda key: registry.get(key, {}))
    monkeypatch.setattr("os.path.realpath", str)
    cures = [finding.cure for finding in obstacles.check_defender(r"C:\relxl\Scripts\python.exe") if finding.cure]
    monkeypatch.undo()
    assert [r"exclude C:\relxl\Scripts\python.exe" in cure for cure in cures] == [True] * blocked


@pytest.mark.parametrize("content", [b"", b"not a zip", addin.TEMPLATE.read_bytes()], ids=["empty", "damaged", "other"])
def test_a_strange_file_is_left_alone(installation, content):
    installation.path.parent.mkdir(parents=True)
    installation.path.write_bytes(content)
    for action in (installation.install, installation.remove):
        with pytest.raises(InputError, match="relxl did not write it"):
            action()
    assert installation.path.read_bytes() == content
