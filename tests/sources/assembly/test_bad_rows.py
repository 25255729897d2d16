"""--skip-bad-rows leaves out whatever a bad row would have changed, and says so."""

import pytest

from tests.sources.files import assert_says, refused, values


@pytest.fixture
def skip(read):
    return lambda *types, **tables: read(*types, **tables, skip_bad_rows=True)


def test_the_other_rows_keep_their_places_and_their_own_columns(skip):
    plant = skip("Type,Stock,Shelf\nA,1,x\nB,many,y\nC,3,z")
    assert plant.types["stock"].to_dict() == {2: 1, 4: 3}
    assert plant.extras["types"]["Shelf"].to_dict() == {2: "x", 4: "z"}
    assert_says(plant.left_out, "error", 'B3 Stock is "many"')
    assert plant.problems == ()


def test_neither_of_two_rows_of_one_name_is_chosen(skip):
    plant = skip("Type,Stock\nA,1\nB,2\nA,3")
    assert values(plant.types, "type") == ["B"]
    assert_says(plant.left_out, "error", '2:2 "A" is left out, as another row', 'A4 Type "A" is also in row 2')


def test_a_system_is_left_out_whole_and_its_parts_do_not_pass_for_systems(skip):
    plant = skip(
        "Type,MTBF\nA,100000\nB,long",
        components_csv="Component,Type\na1,A\na2,A\na3,A\nb,B",
        structure_csv='Node,Kind,Inputs\nTop,series,"Pair, b"\nPair,parallel,"a1, a2"\nOther,series,a3',
    )
    assert values(plant.components, "component") == ["a1", "a2", "a3"]
    assert values(plant.structure, "node") == ["Other"]
    assert len(plant.left_out) == 4


def test_a_type_is_not_counted_short(skip):
    components = "Component,Type,In service\na1,A,\na2,A,soon\nb1,B,\nb2,B,soon"
    assert values(skip("Type,Installed\nA,\nB,2", components_csv=components).types, "type") == ["B"]


def test_a_history_is_not_cut_short(skip):
    history = "Type,Period end,Exposure,Failures\nA,2020,1e5,0\nA,2021,1e5,lots\nB,2020,1e5,1"
    assert values(skip("Type\nA\nB", history_csv=history).history, "type") == ["B"]


def test_a_common_cause_is_not_thinned_out(skip):
    components = "Component,CCF group,Beta,MTBF\na,G,10%,1e5\nb,G,10%,1e5\nc,G,10%,long\nd,,,1e5"
    assert values(skip(components_csv=components).components, "component") == ["d"]


def test_a_network_does_not_lose_one_link(skip):
    plant = skip(
        components_csv="Component\na\nb",
        structure_csv="Node,Kind,Inputs\nNet,network,\nOther,series,a",
        links_csv="Network,From,To,Component,One way\nNet,in,out,a,no\nNet,in,out,b,maybe",
    )
    assert (values(plant.structure, "node"), len(plant.links)) == (["Other"], 0)


def test_a_row_that_may_belong_to_anything_cannot_be_skipped(skip):
    with refused("A3 Type is blank…The row cannot be skipped"):
        skip("Type\nA", history_csv="Type,Period end,Exposure,Failures\nA,2020,1e5,0\n,2021,1e5,4")


def test_a_fault_of_a_whole_column_or_of_a_setting_cannot_be_skipped(skip):
    with refused("B2 …It has no unit"):
        skip("Type,Repair time\nA,30\nB,60")
    with refused('B1 Risk is "high"'):
        skip("Type\nA", settings_csv="Risk,high")
