"""Open-PSA's periodic-test in both directions, with SCRAM as the referee for the average PFD."""

import subprocess

import pytest
from lxml import etree

from relxl.analysis import Analysis
from relxl.plant.problems import SourceError
from relxl.sources import read_plant
from tests.openpsa.test_reading import TIME, define, tag
from tests.openpsa.test_writing import export_of
from tests.support import program
from tests.systems.plants import alike, near, node, plant


def channel():
    units = {
        **alike("S1 S2 S3", failure_rate=2e-5, test_interval=2190, ccf_group="G", beta=0.05),
        **alike("V1 V2", failure_rate=4e-6, test_interval=4380),
        "logic": {"failure_rate": 2e-7},
        "supply": {"failure_rate": 1e-5, "restore_time": 8, "repaired_on_line": 1},
    }
    nodes = {"trip": node("OR", "vote valves logic supply"), "vote": node("2oo3", "S1 S2 S3")}
    return plant({**nodes, "valves": node("AND", "V1 V2")}, units)


@pytest.fixture
def exported(tmp_path):
    (path := tmp_path / "model.xml").write_bytes(export_of(channel()).xml)
    return path


def test_scram_finds_the_same_average_pfd(exported):
    command = [program("scram"), "--bdd", "--probability", "true", "--sil", "true", "--time-step", "1", exported]
    (sil,) = etree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout).iter(
        "safety-integrity-levels"
    )
    assert Analysis(channel()).systems.pfd_avg[0] == near(float(sil.get("PFD-avg")), 1e-3)


def test_tests_and_repair_come_back_from_an_export(exported):
    before, after = (Analysis(each).systems.iloc[0] for each in (channel(), read_plant([exported])))
    assert (after.judged_by, after.pfd_avg, after.q) == ("Average PFD", near(before.pfd_avg), near(before.q))


@pytest.fixture
def read(tmp_path):
    def read(*arguments):
        gate = define("gate", "top", '<basic-event name="a"/>')
        event = define("basic-event", "a", tag("periodic-test", *arguments))
        (path := tmp_path / "model.xml").write_text(tag("opsa-mef", define("fault-tree", "tree", gate, event)))
        return read_plant([path])

    return read


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ((1e-6, 720, 0), "count in the average PFD"),
        ((1e-6, 720, 360), "first test is taken to come after one full"),
        ((1e-6, 0.125, 720, 720), "leaves out the time of repair"),
        ((1e-6, 1e-6, 0.125, 720, 720, 0, 2, 1, 1, 0), "leaves out the time of repair"),
    ],
)
def test_each_form_is_read_and_what_is_left_out_is_named(read, arguments, note):
    source = read(*arguments, TIME)
    assert Analysis(source).systems.pfd_avg[0] == near(1e-6 * 720 / 2, 3e-4)
    assert any(note in problem.message for problem in source.problems)


def test_at_a_fixed_time_it_is_the_chance_since_the_last_test(read):
    assert read(1e-9, 720, 100, 1000).components.probability.tolist() == [near(180e-9, 1e-6)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((1e-6, 1e-6, 0.125, 720, 720, 0, 2, 1, 0.9, 0), "tests that find every failure"), ((1e-6, 0, 0), "has no value")],
)
def test_imperfect_tests_and_impossible_ones_are_refused(read, arguments, message):
    with pytest.raises(SourceError, match=message):
        read(*arguments, TIME)
