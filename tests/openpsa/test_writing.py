"""Exported models, read back by relxl and by SCRAM."""

import subprocess

import pytest
from lxml import etree

from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.openpsa.writing import OpenPsaExport
from relxl.plant.model import Plant
from relxl.plant.problems import SourceError
from relxl.sources import read_plant
from tests.support import EXAMPLE, program
from tests.systems.enumeration import COHERENT, random_structure
from tests.systems.plants import alike, day, near, node, plant

NAMES = ["1st pump", "1st_pump", "Čerpadlo <A> & 100%", "a.b", "a--b", "-", "x/1"]


def export_of(source):
    return OpenPsaExport(SystemsAnalysis(source).system, source.settings.outage_interval)


def awkward_names():
    nodes = {"Top of all": node("atleast", [*NAMES, "x", "-"], k=3), "x": node("XOR", ["a.b", "a--b"])}
    return plant(nodes, alike(NAMES, failure_rate=2e-5))


def every_law():
    units = {
        "new": {"shape": 2, "scale": 3e4},
        "old": {"shape": 3, "scale": 9e4, "in_service": day(-4000)},
        "fixed": {"probability": 0.01},
        "random": {"shape": 2, "scale": 3e5, "random_rate": 1e-6},
        **alike("duty reserve", failure_rate=1e-4, ccf_group="G", beta=0.05),
        **alike("first second", failure_rate=3e-5),
    }
    nodes = {"warm": node("standby", "duty reserve", dormancy=0.2), "hot": node("standby", "first second", dormancy=1)}
    return plant({"top": node("OR", "new old random fixed warm hot"), **nodes}, units, outage_interval=13140)


def idle_link():
    links = [("net", "in", "out", "A", False), ("net", "out", "in", "idle", True)]
    return plant({"net": node("network"), "idle": node("AND", "A B")}, alike("A B", probability=0.1), links=links)


PLANTS = {
    "example": lambda: read_plant([EXAMPLE]),
    "names": awkward_names,
    "laws": every_law,
    "idle link": idle_link,
    # SCRAM 0.16 errs on a 2-out-of-3 vote in which two inputs are logically the same, as in seeds 11 and 18.
    **{f"random {s}": random_structure(s, (*COHERENT, "NOT", "XOR")).plant for s in range(18) if s != 11},
}


@pytest.fixture(params=PLANTS)
def exported(request, tmp_path):
    """The file, its mission time, and the Q of each system in the plant that it came from."""
    source = PLANTS[request.param]()
    (path := tmp_path / "model.xml").write_bytes(export_of(source).xml)
    return path, source.settings.outage_interval, q_by_system(source)


def q_by_system(source):
    """Over tests and repair on line, other tools give another figure than Q."""
    return SystemsAnalysis(source).systems.query("judged_by == 'Q'").set_index("node").q.to_dict()


def test_relxl_reads_back_the_same_names_and_q(exported):
    path, _, expected = exported
    assert q_by_system(read_plant([path])) == near(expected)


def test_scram_finds_the_same_q(exported):
    path, hours, expected = exported
    command = [program("scram"), "--bdd", "--probability", "true", "--mission-time", str(hours), path]
    report = etree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    names = {
        gate.get("name"): gate.findtext("label", gate.get("name")) for gate in etree.parse(path).iter("define-gate")
    }
    found = {names[each.get("name")]: float(each.get("probability")) for each in report.iter("sum-of-products")}
    # SCRAM prints six digits, and takes a small Q as one minus R.
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=6e-6, abs=1e-15)


def test_what_changes_on_the_way_is_reported():
    text = " ".join(map(str, export_of(every_law()).problems))
    assert 'Open-PSA has no standby: "warm" is one basic event' in text
    assert '"hot"' not in text
    assert 'CCF groups are written as a shared basic event, in an OR gate with each member: "G"' in text
    assert "set the mission time to 13140 h" in text


def test_an_unknown_rate_is_not_written_as_a_number():
    export = export_of(plant({"top": node("series", "A")}, alike("A")))
    assert b"<float" not in export.xml
    assert 'has no probability, since an input is blank, for "A"' in export.problems[0].message
    with pytest.raises(SourceError, match='The Q of the standby node "top" is unknown'):
        export_of(plant({"top": node("standby", "A B")}, alike("A B")))


def test_a_plant_without_systems_is_refused():
    with pytest.raises(SourceError, match="no systems to export"):
        export_of(Plant())
