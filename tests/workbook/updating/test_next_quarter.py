"""Exports that lean on what the workbook already knows."""

import shutil

import openpyxl

from relxl.sources import read_plant
from relxl.workbook.updating.update import update
from tests.sources.files import said, values
from tests.support import ROOT

STOCK = "Material,Unrestricted,BUn\nPSU,3,EA\nAI,4,EA\nCable,12.5,M"
UNITS = "Equipment,Material\nE1,PSU\nE2,PSU\nE3,AI"
LOG = "Posting date,Material,Movement type,Quantity\n"


def used(book):
    return read_plant([book]).history.groupby("type").failures.sum().to_dict()


def test_a_log_alone_may_issue_the_goods_that_were_left_out(build, export):
    book = build(stock=STOCK, log=LOG + "2027-01-10,PSU,261,-1")
    update(book, export(later=LOG + "2027-02-11,Cable,261,-2.5\n2027-02-12,Cable,261,-3\n2027-03-11,AI,261,-2"))
    assert values(read_plant([book]).log, "type") == ["PSU", "AI"]


def test_notifications_take_their_types_from_the_workbook(build, export):
    book = build(stock=STOCK, units=UNITS, log="Notif.date,Equipment\n2027-01-10,E1")
    later = export(later="Notif.date,Equipment\n2027-01-10,E1\n2027-03-01,E3\n2027-04-01,E2")
    for _ in range(2):
        update(book, later)
        assert used(book) == {"PSU": 2, "AI": 1}


def test_what_an_export_leaves_out_is_not_kept_silently(build, export):
    book = build(stock=STOCK, units=UNITS)
    later = export(stock="Material,Unrestricted\nPSU,2\nAI,", units="Equipment,Material\nE1,PSU\nE3,AI")
    warnings = " ".join(said(update(book, later).problems, "warning"))
    assert 'The source gives no Stock for "AI", so that is kept' in warnings
    assert "The units that the source lacks still count as installed" in warnings


def test_a_new_column_checks_what_is_typed_into_it(tmp_path, export):
    book = shutil.copy(ROOT / "tests/workbook/format-1.xlsx", tmp_path / "old.xlsx")
    update(book, export(stock="Type,On order,Critical\nCPU-310,2,yes"))
    sheet = openpyxl.load_workbook(book)["Types"]
    letters = {cell.value: cell.column_letter for cell in sheet[1]}
    count, answer = (
        [rule for rule in sheet.data_validations.dataValidation if f"{letters[header]}500" in rule.sqref]
        for header in ("On order", "Critical")
    )
    assert [(rule.type, rule.error) for rule in count] == [("custom", "Enter a whole number, 0 or more.")]
    assert [rule.formula1 for rule in answer] == ['"yes,no"']
