"""relxl draw."""

from lxml import etree

from tests.support import EXAMPLE


def text_of(path):
    return " | ".join("".join(text.itertext()) for text in etree.parse(path).iterfind(".//{*}text"))


def test_one_node_with_its_figures(relxl, tmp_path):
    assert relxl("draw", EXAMPLE, "--node", "Flame detection", "-o", "tree.svg").status == 0
    text = text_of(tmp_path / "tree.svg")
    assert "Flame detectionQ 7.93E-04" in text  # (1 - exp(-1/35))²
    assert "Burner" not in text


def test_a_file_for_each_page_and_none_over_the_planners(relxl, tmp_path):
    (tmp_path / "example-2.svg").write_text("mine")
    assert "did not write this file" in relxl("draw", EXAMPLE, "--pages").err
    assert [path.name for path in tmp_path.iterdir()] == ["example-2.svg"]
    assert relxl("draw", EXAMPLE, "--pages", "--force").status == relxl("draw", EXAMPLE, "--pages").status == 0
    assert "Overspeed protection" in text_of(tmp_path / "example-2.svg")


def test_what_cannot_be_drawn_is_named(relxl, types_csv):
    assert 'Did you mean "Trip relays"?' in relxl("draw", EXAMPLE, "--node", "trip relay").err
    assert "no systems to draw" in relxl("draw", types_csv).err
