"""`relxl FILE…`, and the shortcut that files are dropped on."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from relxl.cli.desktop import shortcut
from relxl.cli.desktop.__main__ import dropped
from tests.workbook.books import Editor, records, stored

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or Wine")


@pytest.fixture
def export(types_csv, tmp_path):
    (tmp_path / "Plzeň v1.2").mkdir()
    return types_csv.rename(tmp_path / "Plzeň v1.2" / "types.csv")


def shortfall(book):
    return records(stored(book)["Spares"])[0]["Shortfall"]


def test_tables_are_built_beside_themselves_and_a_workbook_is_refreshed(relxl, export):
    book = export.with_name("types-lcm.xlsx")
    assert relxl(export, "--risk", "0.01%").status == 0
    assert shortfall(book) == 2  # of a Poisson count with mean 0.7008, P(over 4) is 7.9e-4 and P(over 5) 9.1e-5
    with Editor(book) as editor:
        editor.cell("Types", "CPU", "Stock").value = 0
    edited = book.read_bytes()
    again = relxl(export)
    assert (again.status, book.read_bytes()) == (1, edited)
    assert "rename it first" in again.err
    assert "Refreshed" in relxl(book).out
    assert shortfall(book) == 5
    book.rename(book.with_name("first.xlsx"))
    assert relxl(export).status == 0


def test_a_workbook_with_fresh_tables_is_updated_from_them(relxl, drop, export):
    relxl(export)
    book = export.with_name("types-lcm.xlsx")
    export.write_text("Type,Stock\nCPU,0\n")
    assert drop(export, book) == (0, [book.name], True)
    assert shortfall(book) == 2
    ran = relxl(export, book, shutil.copy(book, "other.xlsx"))
    assert (ran.status, "Which workbook" in ran.err) == (1, True)


def test_a_folder_is_built_from_unless_it_holds_workbooks(relxl, export, tmp_path):
    assert relxl(export.parent.name).status == 0
    shutil.move(tmp_path / "Plzeň v1.2-lcm.xlsx", export.parent)
    ran = relxl(export.parent)
    assert (ran.status, ran.out.count("Refreshed")) == (0, 1)
    assert "CSV files are not read" in ran.err


def test_the_output_may_be_named(relxl, export, tmp_path):
    assert relxl(export, "-o", "mine.xlsx").status == 0
    assert [path.name for path in tmp_path.rglob("*.xlsx")] == ["mine.xlsx"]


def test_a_missing_file_is_no_misspelt_command(relxl):
    assert [relxl(word).status for word in ("plant.xlsx", "refrsh")] == [1, 2]


@pytest.fixture
def drop(relxl, monkeypatch):
    """Gives the exit status, the names of what was opened, and whether the window stayed."""

    def run(*files):
        opened, prompts = [], []
        monkeypatch.setattr("builtins.input", prompts.append)
        return dropped(list(map(str, files)), lambda book: opened.append(book.name)), opened, bool(prompts)

    return run


def test_a_drop_opens_the_workbook_and_the_window_stays_only_to_be_read(drop, export, capsys):
    assert drop(export) == (0, ["types-lcm.xlsx"], False)
    assert drop(book := export.with_name("types-lcm.xlsx")) == (0, ["types-lcm.xlsx"], False)
    assert drop(book.parent) == (0, ["types-lcm.xlsx"], True)  # with a warning
    export.write_text("Type,Installed\nCPU,many\n")
    assert drop(export.rename(export.with_name("bad.csv"))) == (1, [], True)
    assert 'Installed is "many"' in capsys.readouterr().err
    assert drop() == (2, [], True)


def test_a_fault_of_relxl_stays_on_the_screen_too(drop, export, monkeypatch, capsys):
    monkeypatch.setattr("relxl.cli.desktop.files.fitting", lambda _: 1 / 0)
    assert drop(export) == (1, [], True)
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="for other platforms")
def test_elsewhere_the_shortcut_says_what_to_do_instead(relxl):
    ran = relxl("shortcut")
    assert (ran.status, "relxl plant.xlsx" in ran.err) == (1, True)


@on_windows
def test_the_shortcut_is_made_works_and_is_removed(relxl, export, tmp_path, monkeypatch):
    assert all(folder.is_dir() for folder in shortcut._folders())
    places = [tmp_path, export.parent]
    monkeypatch.setattr(shortcut, "_folders", lambda: places)
    assert [relxl("shortcut").status for _ in range(2)] == [0, 0]
    link, file = shortcut._new_link()
    file.Load(str(export.with_name("relxl.lnk")))
    export.write_text("Type,Installed\nCPU,many\n")  # so that no spreadsheet opens
    command = f'"{link.GetPath(0)[0]}" {link.GetArguments()} "{export}"'
    ran = subprocess.run(command, input="\n", capture_output=True, encoding="utf-8")
    assert (ran.returncode, "Press Enter" in ran.stdout, 'Installed is "many"' in ran.stderr) == (1, True, True)
    assert relxl("shortcut", "--remove").out == "Removed.\n"
    assert list(tmp_path.rglob("*.lnk")) == []

    Path("relxl.lnk").write_text("mine")
    assert [relxl("shortcut", *flag).status for flag in ([], ["--remove"])] == [1, 1]
    assert Path("relxl.lnk").read_text() == "mine"


@on_windows
def test_wildcards_are_expanded(relxl, export):
    assert relxl("check", export.with_name("*.csv")).status == 0
