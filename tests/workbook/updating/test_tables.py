"""What an update does to each table."""

from datetime import date

import pytest

from relxl.plant.problems import SourceError
from relxl.sources import read_plant
from relxl.workbook.updating.update import update
from relxl.workbook.xlsx.package import EditablePackage
from tests.sources.files import values
from tests.workbook.books import parts

TYPES = "Type,Installed,MTBF [years],Stock,On order,Bin\n100231,40,50,3,2,A1\nFan,16,20,1,4,B2\nOld,2,30,5,,C3"


def rows(frame, *keys):
    return list(zip(*(values(frame, key) for key in keys), strict=True))


def warnings(result):
    return [problem.message for problem in result.problems if problem.severity == "warning"]


def test_only_the_sources_columns_change_and_a_second_run_changes_nothing(build, export):
    book = build(types=TYPES)
    stock = export(
        stock="Material,MTBF [h],Unrestricted,On order,Bin\n000000000000100231,,1,,A9\nFAN,87600,1,4,\n=New,,7,,"
    )
    before = book.read_bytes()
    dry = update(book, stock, dry_run=True)
    assert (book.read_bytes(), dry.backup) == (before, None)

    result = update(book, stock)
    assert result.changes == dry.changes
    assert result.changes == [
        'Types: 1 added: "=New".',
        'Types: MTBF [years] changed for 1: "Fan" from 20 to 10.',
        'Types: Stock changed for 1: "100231" from 3 to 1.',
        'Types: On order changed for 1: "100231" from 2 to blank.',
        'Types: Bin changed for 1: "100231" from A1 to A9.',
        'Types: 1 not in the source, and kept: "Old".',
    ]
    assert result.backup.read_bytes() == before
    assert rows(read_plant([book]).types, "type", "installed", "mtbf", "stock", "on_order") == [
        ("100231", 40, 438_000, 1, None),
        ("Fan", 16, 87_600, 1, 4),
        ("Old", 2, 262_800, 5, None),
        ("=New", None, None, 7, None),
    ]
    assert values(result.analysis.spares, "stock") == [1, 1, 5, 7]
    sheet = EditablePackage(book.read_bytes()).sheets()["Types"]
    once = parts(book)[sheet]
    assert update(book, stock).changes[0] == "Types: no change."
    assert parts(book)[sheet] == once


def test_overlapping_logs_count_each_issue_once_and_widen_the_span(build, export):
    header = "Posting Date;Material;Movement Type;Quantity;Order;Text\n"
    twice = "02.11.2026;Fan;261;1-;4002;{0}\n" * 2
    span = {"log_from": "2026-01-01", "log_until": "2026-12-31"}
    book = build(span, types=TYPES, log=f"{header}14.02.2026;Fan;261;3-;4001;\n{twice.format('old text')}")
    later = "02.11.2026;Fan;261;1-;4003;\n" + "15.03.2027;100231;261;2-;4004;\n" * 2 + "20.03.2027;Fan;101;9;;"
    log = export(log=header + twice.format("new text") + later)
    assert update(book, log).changes[:2] == [
        'Log: 4 added: "Fan", "100231".',
        "Log: 2 there already, and not counted again.",
    ]
    assert update(book, log, dry_run=True).changes[0] == "Log: no change."
    plant = read_plant([book])
    assert plant.history.groupby("type").failures.sum().to_dict() == {"100231": 4, "Fan": 6, "Old": 0}
    assert (plant.settings.log_from, plant.settings.log_until) == (date(2026, 1, 1), date(2027, 3, 20))

    log = export(log=f"{header}20.06.2027;Fan;261;1-;4005;")
    result = update(book, log, settings={"log_from": "2027-06-01", "log_until": "2027-06-30"}, dry_run=True)
    assert result.changes[1:] == ["Settings: Log until from 2027-03-20 to 2027-06-30."]
    assert warnings(result)[0].startswith("No log covers 2027-03-21 to 2027-05-31")


def test_periods_are_replaced_or_added_and_never_summed(build, export):
    book = build(types="Type,Stock,2027-01,2027-02,2027-03\nA,1,1,2,1\nB,2,0,5,")
    usage = export(stores="Item,Stock,MAY27,APR27,MAR27\nA,1,0,4,3\nC,6,,1,")
    update(book, usage)
    plant = read_plant([book])
    assert plant.usage.fillna(0).to_numpy().tolist() == [
        ["A", 1, 2, 3, 4, 0],
        ["B", 0, 5, 0, 0, 0],
        ["C", 0, 0, 0, 1, 0],
    ]
    assert values(plant.types, "stock") == [1, 2, 6]
    assert [line for line in update(book, usage, dry_run=True).changes if "kept" not in line] == [
        "Types: no change.",
        "Usage: no change.",
    ]


def test_history_components_nodes_and_lives(build, export):
    book = build(
        types=TYPES,
        history="Type,Period end,Exposure [years],Failures\nFan,2025,16,1\nFan,2026,8,0",
        components="Component,Type\nF1,Fan\nF2,Fan",
        structure="Node,Kind,Inputs\nCooling,parallel,F1\nCooling,,F2",
        lives="Type,Age [years],Failed\nFan,3,yes\nFan,5,no\nFan,6,no",
    )
    fresh = export(
        history="Type,Period end,Exposure [h],Failures\nfan,2026,140160,2\nFan,2024,8760,0",
        components="Component,Type\nF3,Old",
        structure='Node,Kind,Inputs\nCooling,2oo3,"F1, F2, F3"',
        lives="Type,Age [years],Failed\nFan,5.5,yes\nFan,7,no",
    )
    plant = update(book, fresh).analysis.plant
    assert rows(plant.history, "period_end", "exposure", "failures") == [
        ("2025-12-31", 140_160, 1),
        ("2026-12-31", 140_160, 2),
        ("2024-12-31", 8760, 0),
    ]
    assert rows(plant.components, "component", "type")[2:] == [("F3", "Old")]
    assert rows(plant.structure, "kind", "inputs") == [("2oo3", ("F1", "F2", "F3"))]
    assert [(age / 8760, failed) for age, failed in rows(plant.lives, "age", "failed")] == [(3, 1), (5.5, 1), (7, 0)]
    assert sum(line.endswith("no change.") for line in update(book, fresh, dry_run=True).changes) == len(fresh)


def test_a_log_names_new_types_where_it_named_the_first_and_keeps_a_narrowed_span(build, export):
    first = "Type,Date\nA,2019-01-05\nA,2026-12-20"
    book = build({"log_from": "2026-01-01"}, log=first)
    assert update(book, export(log=f"{first}\nB,2027-01-10"), dry_run=True).changes == [
        'Types: 1 added: "B".',
        'Log: 1 added: "B".',
        "Log: 2 there already, and not counted again.",
    ]


def test_what_is_printed_does_not_grow_and_errors_leave_the_file_alone(build, export):
    book = build(types="Type,Stock,Production end\n" + "".join(f"T{number},1,2030\n" for number in range(200)))
    result = update(book, export(stock="Type,Stock\n" + "".join(f"T{n},2\n" for n in range(100, 300))), dry_run=True)
    assert (len(result.changes), max(map(len, result.changes)) < 160) == (3, True)
    before = book.read_bytes()
    for text, message in (
        ("Type,Stock\nT1,many", "stock.csv.*B2"),
        ("Type,Support end\nT1,2029", "a.xlsx.*before Produ"),
    ):
        with pytest.raises(SourceError, match=message):
            update(book, export(stock=text))
    assert book.read_bytes() == before
