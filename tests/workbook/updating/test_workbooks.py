"""An update of workbooks as planners leave them: with their own work, from an older relxl, or saved by Calc."""

import errno
import shutil

import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

from relxl.arguments import InputError
from relxl.cli import main
from relxl.sources import read_plant
from relxl.workbook.updating.update import update
from relxl.workbook.xlsx.package import EditablePackage
from tests.sources.files import values
from tests.support import ROOT
from tests.workbook.books import Editor, audit, differences, parts, stored

TYPES = "Type,Installed,Failure rate [FIT],Stock,Unit cost,Note\nA,40,2000,3,10,mine\nB,16,900,1,20,"
STOCK = "Type,Stock,Unit cost\nA,2,10\nB,4,20\nC,7,30\nD,1,40"


def said(result):
    return "\n".join(problem.message for problem in result.problems)


def test_the_planners_work_stays_and_what_is_below_the_table_moves_down(build, export, office):
    book = build(types=TYPES)
    with Editor(book) as edited:
        types = edited["Types"]
        stock, cost = (edited.cell("Types", "A", header).column_letter for header in ("Stock", "Unit cost"))
        worth = types.cell(1, types.max_column + 1, "Worth").column_letter
        for row in 2, 3:
            types[f"{worth}{row}"] = f"={stock}{row}*{cost}{row}"
        types[f"{stock}2"].comment = Comment("counted", "planner")
        types["A4"], types[f"{stock}4"] = "Total", f"=SUM({stock}2:{stock}3)"
        types[f"{cost}4"] = f"=SUBTOTAL(9,{cost}2:{cost}3)"
        types["A4"].comment = Comment("all stores", "planner")
        types[f"{stock}3"] = "=2-1"
        mine = edited.book.create_sheet("Mine")
        mine["A1"], mine["A2"], mine["A3"] = f"=Types!{stock}4", f"=SUM(Types!{cost}2:{cost}3)", '="Types!A4"&A4'
        edited.book.defined_names["All_stock"] = DefinedName("All_stock", attr_text=f"Types!${stock}$4")
    shutil.copy(office.convert(book), book)

    result = update(book, export(stock=STOCK))
    assert f"Stock has formulas, which are kept: {stock}3 (the source has 4)" in said(result)
    assert "refers to a range that ends above them" in said(result)
    assert values(result.analysis.plant.types, "type") == ["A", "B", "C", "D"]
    edited = Editor(book)
    types = edited["Types"]
    assert [cell.value for cell in types[stock][1:6]] == [2, "=2-1", 7, 1, f"=SUM({stock}2:{stock}5)"]
    assert (types[f"{stock}2"].comment.text, types["A6"].comment.text) == ("counted", "all stores")
    assert edited.cell("Types", "A", "Note").value == "mine"
    assert edited.book.defined_names["All_stock"].attr_text == f"Types!${stock}$6"
    assert [table.ref[-1] for table in types.tables.values()] == ["5"]
    recalculated = stored(office.convert(book))
    assert [row[-1] for row in recalculated["Types"][1:5]] == [20, 20, 210, 40]
    assert [row[0] for row in recalculated["Mine"]] == [11, 30, "Types!A4"]


def test_excels_own_totals_row_stays_the_last_of_its_table(build, export):
    book = build(types=TYPES)
    with Editor(book) as edited:
        (table,) = edited["Types"].tables.values()
        table.ref, table.totalsRowCount, table.tableColumns[0].totalsRowLabel = table.ref[:-1] + "4", 1, "Total"
        edited["Types"]["A4"] = "Total"
        edited.cell("Types", "B", "MTBF").number_format = '0 "years"'
    update(book, export(stock="Type,MTBF [years]\nB,100\nC,10"))
    (table,) = Editor(book)["Types"].tables.values()
    assert (table.ref[-1], table.autoFilter.ref[-1]) == ("5", "4")
    assert values(read_plant([book]).types, "mtbf") == [None, 876_000, 87_600]


def test_a_workbook_of_the_first_format_gets_the_columns_and_sheets_that_it_lacks(tmp_path, export, office):
    book = shutil.copy(ROOT / "tests" / "workbook" / "format-1.xlsx", tmp_path / "old.xlsx")
    components = EditablePackage(book.read_bytes()).sheets()["Components"]
    before, first = parts(book), read_plant([book])
    fresh = export(
        stock="Material,Unrestricted,On order,Order time [weeks]\nCPU-310,9,2,3\nNEW-1,4,,",
        log="Type,Date,Quantity\nNEW-1,2026-03-01,2\nNEW-1,2026-12-01,1",
    )
    update(book, fresh, mapping=["Unrestricted=Stock"], settings={"log_from": "2026-01-01"})
    plant = read_plant([book])
    assert plant.types.iloc[0][["stock", "on_order", "order_time"]].tolist() == [9, 2, 504]
    assert plant.types.iloc[1:-1].equals(first.types.iloc[1:])
    assert (values(plant.log, "quantity"), str(plant.settings.log_from)) == ([2, 1], "2026-01-01")
    assert parts(book)[components] == before[components]
    assert (audit(book), differences(book, office.convert(book))) == ([], [])
    assert [line for line in update(book, fresh, dry_run=True).changes if "added" in line or "changed" in line] == []


def test_flags_are_remembered_where_the_planner_can_edit_them(tmp_path, export, capsys):
    book, (source,) = tmp_path / "a.xlsx", export(erp="Code,Held,Counted\nA,1,5\nA,2,6")
    flags = ["--map", "Code=Type", "--map", "Held=Stock", "--sum", "--sheet", "erp=Types"]
    assert main(["build", str(source), "-o", str(book), *flags]) == 0
    export(erp="Code,Held,Counted\nA,4,5\nA,4,6")
    assert main(["update", str(book), str(source), "--dry-run"]) == 0
    assert 'Stock changed for 1: "A" from 3 to 8' in capsys.readouterr().out

    with Editor(book) as edited:
        assert [cell.value for cell in edited["Update flags"]["B"][1:5]] == [
            "Code=Type",
            "Held=Stock",
            "erp=Types",
            "yes",
        ]
        edited["Update flags"]["B3"] = "Counted=Stock"
    assert 'Types: Stock changed for 1: "A" from 3 to 11.' in update(book, [source], dry_run=True).changes
    # Flags that apply to nothing in this export stay, and a new one about the same header replaces the old.
    update(book, export(other="Type,Counted\nA,40"), mapping=["Counted=Installed"])
    assert [row[1] for row in stored(book)["Update flags"][1:5]] == [
        "Code=Type",
        "Counted=Installed",
        "erp=Types",
        "yes",
    ]
    with pytest.raises(InputError, match='No table has the header "Hold"'):
        update(book, [source], mapping=["Hold=Stock"])


def test_an_open_file_and_a_full_disk_leave_the_workbook_as_it_was(build, export, monkeypatch):
    book, stock = build(types=TYPES), export(stock=STOCK)
    before, lock = book.read_bytes(), book.with_name(f"~${book.name}")
    lock.touch()
    with pytest.raises(InputError, match="open in a spreadsheet"):
        update(book, stock)
    lock.unlink()
    save = EditablePackage.save

    def until_full(package, file):
        if file.name.endswith(".tmp"):
            raise OSError(errno.ENOSPC, "No space left on device")
        save(package, file)

    monkeypatch.setattr(EditablePackage, "save", until_full)
    with pytest.raises(InputError, match="the disk has room"):
        update(book, stock)
    assert (book.read_bytes(), list(book.parent.rglob("*.tmp"))) == (before, [])
