"""new and build."""

import csv

import pytest

from relxl.sources import read_plant
from tests.workbook.books import Editor, audit, records, stored


def test_new_writes_a_template_with_the_flags_in_its_settings(relxl):
    assert relxl("new", "plant.xlsx", "--risk", "1%", "--plant", "Unit 2").status == 0
    settings = read_plant(["plant.xlsx"]).settings
    assert (settings.risk, settings.plant, settings.stated) == (0.01, "Unit 2", {"risk", "plant"})


def test_the_example_says_that_it_is_invented(relxl):
    assert relxl("new", "plant.xlsx", "--example").status == 0
    assert "invented" in stored("plant.xlsx")["Summary"][0][0]


def test_build_names_its_output_after_the_source(relxl, types_csv):
    assert relxl("build", types_csv).out.startswith("Wrote types-lcm.xlsx: 1 of 1 types at risk")
    assert records(stored("types-lcm.xlsx")["Spares"])[0]["Required stock"] == 2


def test_every_problem_is_told_at_once_and_nothing_is_written(relxl, tmp_path):
    (tmp_path / "types.csv").write_text(
        "Type,MTBF,Stock,Support end\nA,soon,1,\nB,1e5,-2,\nC,1e5,1,2030-02-30\nA,1e5,1,\n"
    )
    ran = relxl("build", "types.csv", "-o", "out.xlsx", "--repair-time", "30")
    assert (ran.status, ran.out) == (1, "")
    for expected in (
        'B2: MTBF is "soon". Enter',
        "C3: Stock is",
        "D4: Support end is",
        "A5: ",
        "--repair-time",
        "5 errors",
    ):
        assert expected in ran.err
    assert [path.name for path in tmp_path.iterdir()] == ["types.csv"]


def test_skipped_rows_are_listed_on_the_summary(relxl, types_csv):
    types_csv.write_text(types_csv.read_text() + "PSU,many,1e-6,1,720\n")
    ran = relxl("build", types_csv, "-o", "out.xlsx", "--skip-bad-rows")
    sheets = stored("out.xlsx")
    assert (ran.status, [row["Type"] for row in records(sheets["Spares"])]) == (0, ["CPU"])
    assert 'B3: Installed is "many"' in ran.err
    assert 'B3: Installed is "many"' in sheets["Summary"][-1][0]
    assert "left out" in sheets["Summary"][2][0]


def test_only_an_untouched_workbook_of_relxl_is_replaced_without_force(relxl, types_csv, tmp_path):
    def build(*flags):
        return relxl("build", types_csv, "-o", "out.xlsx", *flags).status

    assert [build(), build()] == [0, 0]
    with Editor("out.xlsx") as editor:
        editor.cell("Types", "CPU", "Stock").value = 9
    edited = (tmp_path / "out.xlsx").read_bytes()
    assert (build(), (tmp_path / "out.xlsx").read_bytes()) == (1, edited)
    assert build("--force") == 0
    (tmp_path / "out.xlsx").write_text("mine")
    assert (build(), relxl("new", "out.xlsx").status, (tmp_path / "out.xlsx").read_text()) == (1, 1, "mine")


def test_a_source_is_never_changed_even_with_force(relxl, example_book):
    before = example_book.read_bytes()
    ran = relxl("build", example_book, "-o", example_book.name, "--force")
    assert (ran.status, example_book.read_bytes()) == (1, before)
    assert "a source is never changed" in ran.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["build", "absent.csv"], "absent.csv"),
        (["build", "types.csv", "-o", "out.xls"], "ends in .xlsx"),
        (["build", "types.csv", "-o", "absent/out.xlsx"], "no folder absent"),
        (["new", "out.xlsx", "--risk", "5"], "--risk"),
    ],
)
def test_a_wrong_path_or_value_is_named(relxl, types_csv, tmp_path, words, message):
    ran = relxl(*words)
    assert (ran.status, list(tmp_path.iterdir())) == (1, [types_csv])
    assert message in ran.err


def test_a_real_fleet(relxl, shared_data):
    source = shared_data / "backblaze" / "q1_2026.csv"
    meanings = "model_short=Type", "drive_count=Installed", "drive_days=Exposure [days]"
    flags = [word for meaning in meanings for word in ("--map", meaning)]
    assert relxl("build", source, *flags, "--repair-time", "30 d", "-o", "fleet.xlsx").status == 0
    with source.open() as file:
        published = {row["model_short"]: float(row["afr_pct"]) for row in csv.DictReader(file)}
    plan = records(stored("fleet.xlsx")["Spares"])
    assert [row["Type"] for row in plan] == list(published)
    assert len(plan) == 33
    for row in plan:
        assert row["Required stock"] >= 0
        assert ("No failures seen" in row["Notes"]) == (published[row["Type"]] == 0)
        if published[row["Type"]]:
            assert row["Failure rate [1/h]"] * 876_000 == pytest.approx(published[row["Type"]], abs=0.005)
    assert audit("fleet.xlsx") == []


def test_new_does_not_wipe_a_built_plant(relxl, types_csv):
    assert [relxl("new", "plant.xlsx").status, relxl("build", types_csv, "-o", "plant.xlsx").status] == [0, 0]
    assert "it holds a plant" in relxl("new", "plant.xlsx").err
    assert [relxl("new", "plant.xlsx", "--example", *force).status for force in ([], ["--force"], [])] == [1, 0, 0]


def test_warnings_are_announced_on_the_summary(relxl, types_csv):
    relxl("build", types_csv, "-o", "out.xlsx", "--risk", "95%")
    assert "read the warning on the Notes sheet" in stored("out.xlsx")["Summary"][2][0]


def test_a_column_that_means_something_else_gets_a_way_out(relxl, tmp_path):
    (tmp_path / "types.csv").write_text("Type,Stock,Risk\nA,1,High\nB,1,Low\nC,1,Low\n")
    assert '--map "Risk="' in relxl("build", "types.csv").err
    assert relxl("build", "types.csv", "--map", "Risk=").status == 0
