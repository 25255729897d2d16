"""Open-PSA files that include others. The models are invented."""

from contextlib import suppress

import pytest

from relxl.analysis import Analysis
from relxl.openpsa import files
from relxl.plant.problems import SourceError
from relxl.sources import read_plant

GRID = '<define-basic-event name="Grid"><float value="0.02"/></define-basic-event>'
DIESEL = '<define-basic-event name="Diesel"><float value="0.05"/></define-basic-event>'
DATA = f"<model-data>{GRID}{DIESEL}</model-data>"
BOTH = '<and><basic-event name="Grid"/><basic-event name="Diesel"/></and>'


def model(*parts):
    return "\n".join(['<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude">', *parts, "</opsa-mef>"])


def top(*parts, formula=BOTH):
    return model(
        f'<define-fault-tree name="S"><define-gate name="T">{formula}</define-gate></define-fault-tree>', *parts
    )


def include(href, more=""):
    return f'<xi:include href="{href}" {more}/>'


@pytest.fixture
def read(tmp_path):
    def read(text, others=(), sources=("top.xml",)):
        for name, content in {"top.xml": text, "data.xml": model(DATA), **dict(others)}.items():
            (path := tmp_path / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content)
        return read_plant([tmp_path / "model" / name for name in sources])

    return read


def assert_both_fail(plant):
    assert Analysis(plant).systems.q.tolist() == pytest.approx([0.02 * 0.05])


@pytest.mark.parametrize(
    "text",
    [
        include("data.xml", 'xpointer="xpointer(/opsa-mef/*)"'),
        include("data.xml", 'xpointer="xpointer(//define-basic-event)"'),
        include("data.xml", 'xpointer="element(/1/1)"'),
        include("data.xml", "xpointer=\"xpointer(//*[@name='Grid'])\"") + DIESEL,
        include("./data.xml"),
        include("data.xml") * 2,
        '<include file="data.xml"/>',
        include("plant%20data/more.xml"),
        include("plant data\\part.xml"),
        f'<xi:include href="data.xml"><xi:fallback>{include("none.xml")}</xi:fallback></xi:include>',
    ],
)
def test_ways_to_include(read, text):
    assert_both_fail(
        read(top(text), {"plant data/more.xml": model(include("../data.xml")), "plant data/part.xml": DATA})
    )


def test_a_formula_may_be_included(read):
    assert_both_fail(read(top(DATA, formula=include("formula.xml")), {"formula.xml": BOTH}))


@pytest.mark.parametrize("data", [DATA, model(DATA)])
def test_an_included_file_may_be_a_source_too(read, data):
    assert_both_fail(read(top(include("data.xml")), {"data.xml": data}, ["data.xml", "top.xml"]))


def test_a_fallback_is_used_with_a_warning(read):
    plant = read(top(f'<xi:include href="gone.xml"><xi:fallback>{include("data.xml")}</xi:fallback></xi:include>'))
    assert_both_fail(plant)
    assert [each.severity for each in plant.problems if "gone.xml" in each.message] == ["warning"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (include("../outside.xml"), "top.xml, line 3.*in or below the folder"),
        (include("%2E%2E/outside.xml"), "in or below the folder"),
        (include("file:data.xml"), "in or below the folder"),
        (include("gone.xml"), 'no file "gone.xml"'),
        (include("."), "no file"),
        (include(""), "names no file"),
        (include("top.xml"), "top.xml → top.xml"),
        (include("back.xml"), "back.xml, line 2.*top.xml → back.xml → top.xml"),
        (include("data.xml", 'parse="text"'), "as text"),
        (include("data.xml", 'xml:base="old/"'), "xml:base"),
        (include("data.xml", 'xpointer="xpointer(//*[count(//*)])"'), "not supported"),
        (include("data.xml", 'xpointer="xpointer(/other/*)"'), "finds nothing"),
        (include("data.xml") + GRID.replace("0.02", "0.5"), "defined twice"),
        (include("wrong.xml"), "wrong.xml, line 2"),
        (include("entities.xml"), "entities.xml.*entities"),
    ],
)
def test_refusals_name_the_file_and_the_line(read, text, message):
    others = {
        "../outside.xml": model(DATA),
        "back.xml": model(include("top.xml")),
        "wrong.xml": model(DATA.replace("0.02", "often")),
        "entities.xml": '<!DOCTYPE opsa-mef [<!ENTITY a "b">]>' + model(DATA),
    }
    with pytest.raises(SourceError, match=message):
        read(top(text), others)


def test_neither_a_link_nor_a_full_path_leads_out_of_the_folder(read, tmp_path):
    (outside := tmp_path / "outside.xml").write_text(model(DATA))
    (tmp_path / "model").mkdir()
    with suppress(OSError):  # Windows lets few users make a link, and Wine makes none
        (tmp_path / "model" / "link.xml").symlink_to(outside)
    for href in (outside, *(link.name for link in (tmp_path / "model").iterdir())):
        with pytest.raises(SourceError, match="in or below the folder"):
            read(top(include(href)))


@pytest.mark.parametrize(("limit", "message"), [("_MOST_INCLUDES", "too many"), ("MOST_BYTES", "Split the model")])
def test_includes_cannot_multiply_without_end(read, monkeypatch, limit, message):
    monkeypatch.setattr(files, limit, 1000)
    levels = {f"{i}.xml": model(include(f"{i + 1}.xml") * 10) for i in range(9)}
    with pytest.raises(SourceError, match=message):
        read(top(include("0.xml")), {**levels, "9.xml": model()})
