import errno
import os
import shutil
import subprocess
import sys
from datetime import date

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName
from scipy import stats

from relxl.analysis import Analysis
from relxl.arguments import InputError
from relxl.sources import read_plant
from relxl.sources.formats.lcm_version import FORMAT
from relxl.workbook.refresh import refresh
from tests.workbook.books import Editor, audit, differences, disagreements, own_parts, parts, records, stored


def left_alone(path, message, **options):
    before = {file: file.read_bytes() for file in path.parent.rglob("*") if file.is_file()}
    with pytest.raises(InputError, match=message):
        refresh(path, **options)
    return before == {file: file.read_bytes() for file in path.parent.rglob("*") if file.is_file()}


def test_a_refresh_takes_in_new_types_and_leaves_a_sound_workbook(example_book, office):
    with Editor(example_book) as editor:
        editor["Types"].append(["NEW-1", "Added by hand", 40, 2000, None, 0, 365])
        table = editor["Types"].tables["Types"]
        table.ref = table.autoFilter.ref = editor["Types"].dimensions
    before = example_book.read_bytes()
    result = refresh(example_book)
    new = records(stored(example_book)["Spares"])[-1]
    assert (new["Type"], new["Required stock"], new["Status"]) == ("NEW-1", 2, "At risk")
    assert result.warnings == []
    assert result.backup.read_bytes() == before
    assert differences(example_book, office.convert(example_book)) == []


def test_refreshing_again_changes_nothing_and_adds_nothing(example_book):
    built = stored(example_book)
    refresh(example_book)
    once, size = stored(example_book), {name: len(data) for name, data in parts(example_book).items()}
    assert refresh(example_book).warnings == []
    assert stored(example_book) == once
    assert {name: len(data) for name, data in parts(example_book).items()} == size
    assert all(once[name] == built[name] for name in built.keys() - {"Notes", "Snapshot"})
    assert audit(example_book) == []
    assert len(list((example_book.parent / "relxl backups").iterdir())) == 2


def test_all_that_the_planner_added_survives(example_book, office):
    with Editor(example_book) as editor:
        own = editor.book.create_sheet("My plan", 0)
        own["A1"], own["A2"] = '=VLOOKUP("PS-5R",Spares!A:N,13,FALSE)', "=Spares!A6"
        editor.book.defined_names["My_total"] = DefinedName("My_total", attr_text="'My plan'!$A$1")
        free = editor["Types"].max_column + 1
        editor["Types"].cell(1, free, "Twice as many")
        editor["Types"].cell(2, free, "=C2*2")
        editor.cell("Types", "PS-5R", "Stock").value = "=1+2"
        editor["Types"]["A3"].comment = Comment("Counted twice", "Stores")
        editor["Types"]["A3"].fill = PatternFill("solid", "FF123456")
    shutil.copy(office.convert(example_book), example_book)  # which stores the formulas' values
    before = own_parts(example_book)

    assert refresh(example_book).warnings == []
    assert own_parts(example_book) == before
    book = openpyxl.load_workbook(example_book)
    assert book.sheetnames[0] == "My plan"
    assert (book["Types"]["A3"].fill.fgColor.rgb, book["Types"]["A3"].comment.text) == ("FF123456", "Counted twice")
    assert book.defined_names["My_total"].attr_text == "'My plan'!$A$1"
    # 19 failures in 528 years, for 24 units until the Horizon.
    required = stats.poisson.isf(0.05, 19 / 528 * 24 * 5843 / 365)
    assert stored(example_book)["My plan"] == [[required], ["CPU-520"]]
    assert sum(bool(sheet.sheet_view.tabSelected) for sheet in book) <= 1
    assert differences(example_book, office.convert(example_book)) == []


def test_the_formulas_follow_the_planners_own_layout_and_spelling(example_book, office):
    with Editor(example_book) as editor:
        for name in ("Types", "Platforms", "Fleets", "Components", "Structure", "Links", "Failure history"):
            del editor.book[name]
        sheet = editor.book.create_sheet("Types")
        sheet["B1"] = "Stores list"
        rows = [
            ["On hand", "Part number", "Qty installed", "MTBF [years]", "Lead time [weeks]", "End of support"],
            [3, "A*", 40, 20, "30 d", 2031],
            ["n/a", 123, "12", "250000 h", 4, "31.12.2024"],
            [0, " B ", 7, 5, None, date(2029, 1, 1)],
        ]
        for row, values in enumerate(rows, 3):
            for column, value in enumerate(values, 2):
                sheet.cell(row, column, value)
    refresh(example_book)
    assert [row["Period [days]"] for row in records(stored(example_book)["Spares"])] == [30, 5843, 60]
    assert differences(example_book, office.convert(example_book)) == []

    with Editor(example_book) as editor:
        editor["Types"]["B5"], editor["Types"]["F4"] = 9, 10
    assert disagreements(stored(office.convert(example_book))["Spares"], Analysis(read_plant([example_book]))) == []


def test_types_keep_their_rows_on_spares_when_types_is_sorted(example_book):
    before = [row["Type"] for row in records(stored(example_book)["Spares"])]
    with Editor(example_book) as editor:
        for first, last in zip(editor["Types"][2], editor["Types"][41], strict=True):
            first.value, last.value = last.value, first.value
    analysis = refresh(example_book).analysis
    assert [row["Type"] for row in records(stored(example_book)["Spares"])] == before
    assert disagreements(stored(example_book)["Spares"], analysis) == []


def test_a_removed_type_that_shifts_a_referenced_row_gets_a_warning(example_book):
    with Editor(example_book) as editor:
        editor.book.create_sheet("Mine")["A1"] = "=Spares!M20"
        editor["Types"].delete_rows(editor.cell("Types", "TC-108", "Stock").row)
    assert "Mine refers to single cells" in refresh(example_book).warnings[0]


def test_what_was_typed_on_a_result_sheet_is_kept_and_reported(example_book):
    action = stored(example_book)["Actions"][5]
    with Editor(example_book) as editor:
        editor["Actions"]["G6"] = "Ordered on Monday"
        editor["Actions"]["H6"] = date(2027, 1, 4)
        editor["Spares"]["M5"] = 4
        editor["Spares"]["A6"].comment = Comment("Ask the maker", "Stores")
        editor["Budget"]["A20"] = "=SUM(C5:C9)*1.21"
    (warning,) = refresh(example_book).warnings
    assert "Actions!G6" in warning
    kept = records(stored(example_book)["Kept notes 1"])
    assert {row["Cell"]: row["What it held"] for row in kept} == {
        "Actions!G6": "Ordered on Monday",
        "Actions!H6": date(2027, 1, 4),
        "Spares!M5": 4,
        "Spares!A6": "Comment: Ask the maker",
        "Budget!A20": "=SUM(C5:C9)*1.21",
    }
    assert kept[0]["In the row of"] == ": ".join(action[1:3])
    overtyped = next(row for row in kept if row["Cell"] == "Spares!M5")
    assert (overtyped["In the row of"], overtyped["In the column"]) == ("CPU-310", "Required stock")
    assert refresh(example_book).warnings == []
    assert records(stored(example_book)["Kept notes 1"]) == kept


def test_a_chart_added_to_a_result_sheet_stops_the_refresh(example_book):
    with Editor(example_book) as editor:
        chart = BarChart()
        chart.title = "My stock"
        chart.add_data(Reference(editor["Spares"], 7, 5, 7, 20))
        editor["Spares"].add_chart(chart, "C50")
    assert left_alone(example_book, 'would lose the chart "My stock" on Spares')


def test_a_deleted_result_sheet_comes_back_in_its_place(example_book):
    tabs = list(stored(example_book))
    with Editor(example_book) as editor:
        del editor.book["Actions"]
    assert refresh(example_book).warnings[0].startswith("Added again: Actions.")
    assert list(stored(example_book)) == tabs
    assert records(stored(example_book)["Actions"])[0]["Action"] == "Redesign"


def test_without_the_hidden_record_the_planner_is_sent_to_the_backup(example_book):
    with Editor(example_book) as editor:  # as Excel's "Inspect Document" does
        del editor.book["Snapshot"]
    (warning,) = refresh(example_book).warnings
    assert "copy them from the backup" in warning
    assert refresh(example_book).warnings == []


def test_flags_are_written_into_settings(example_book, office):
    refresh(example_book, settings={"as_of": "2030-01-01", "repair_time": "720 h", "rate_drift": "20%"})
    refresh(example_book, settings={"plant": "=Unit <2>"})
    settings = read_plant([example_book]).settings
    assert (settings.as_of, settings.repair_time, settings.rate_drift) == (date(2030, 1, 1), 720, 0.2)
    assert settings.plant == "=Unit <2>"
    assert differences(example_book, office.convert(example_book)) == []


def test_a_flag_does_not_overwrite_a_formula(example_book):
    with Editor(example_book) as editor:
        editor.cell("Settings", "As of", "Value").value = "=TODAY()"
    assert left_alone(example_book, "As of is a formula", settings={"as_of": "2030-01-01"})


def test_bad_input_leaves_the_workbook_alone(example_book):
    with Editor(example_book) as editor:
        editor.cell("Types", "PS-5R", "Stock").value = -1
    assert left_alone(example_book, r"Types!F22: Stock")


@pytest.mark.parametrize("lock", ["~$plant.xlsx", ".~lock.plant.xlsx#"])
def test_an_open_workbook_is_left_alone(example_book, lock):
    example_book.with_name(lock).touch()
    assert left_alone(example_book, "open in a spreadsheet")


@pytest.mark.parametrize("failing_save", [1, 2], ids=["backup", "workbook"])
def test_a_full_disk_leaves_the_workbook_whole(example_book, monkeypatch, failing_save):
    saves = iter(range(1, 3))

    def fsync(_):
        if next(saves) == failing_save:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert left_alone(example_book, "not saved.*disk has room")


def test_a_kill_in_the_middle_of_saving_leaves_the_workbook_whole(example_book):
    before = example_book.read_bytes()
    script = (
        "import os, sys; from relxl import progress; from relxl.workbook.refresh import refresh;"
        "progress.listener.set(lambda doing, *_: doing == 'Writing Systems' and os._exit(9)); refresh(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, example_book]).returncode == 9
    assert example_book.read_bytes() == before


def test_a_newer_format_is_refused(example_book):
    with Editor(example_book) as editor:
        editor.book.defined_names["relxl_format"].attr_text = str(FORMAT + 1)
    assert left_alone(example_book, f"format {FORMAT + 1}.*Upgrade relxl")
    with pytest.raises(InputError, match="Upgrade relxl"):
        read_plant([example_book])


def test_a_copy_of_a_result_sheet_is_not_read_and_says_when_it_is_old(example_book, office):
    with Editor(example_book) as editor:
        for name in ("Spares", "Actions"):
            editor.book.copy_worksheet(editor[name]).title = f"{name} in January"
        editor.cell("Types", "FAN-120", "Stock").value = 9
        del editor.book["Failure history"], editor.book["Links"], editor.book["Structure"]
    shutil.copy(office.convert(example_book), example_book)
    result = refresh(example_book)
    assert (result.warnings, result.analysis.problems) == ([], [])
    banners = {name: rows[2][0] for name, rows in stored(office.convert(example_book)).items() if rows[2:]}
    assert [name for name, text in banners.items() if str(text).startswith("OLD COPY")] == [
        "Spares in January",
        "Actions in January",
    ]


@pytest.mark.parametrize("name", ["Types", "Settings"])
def test_a_renamed_input_sheet_does_not_empty_the_plan(example_book, name):
    with Editor(example_book) as editor:
        for sheet in ("Platforms", "Fleets", "Components", "Structure", "Links"):
            del editor.book[sheet]
        editor[name].title = "Unit 2"
    assert left_alone(example_book, f"its sheet {name} is missing")


@pytest.mark.parametrize(("formula", "warnings"), [("=SUM(Spares!$N$5:$N$44)", 1), ("=SUM(Spares!N:N)", 0)])
def test_a_total_that_misses_a_new_type_gets_a_warning(example_book, formula, warnings):
    with Editor(example_book) as editor:
        editor.book.create_sheet("Mine")["A1"] = formula
        editor["Types"].append(["NEW-1"])
    assert ["Mine refers to a range" in warning for warning in refresh(example_book).warnings] == [True] * warnings
