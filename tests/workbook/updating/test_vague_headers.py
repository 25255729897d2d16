import pytest

from relxl import read_plant, update
from relxl.plant.problems import SourceError


@pytest.mark.parametrize(("meaning", "expected"), [("Stock", [40, 2]), ("Installed", [2, 3])])
def test_a_lone_qty_changes_nothing_until_its_meaning_is_given(build, export, meaning, expected):
    book, fresh = build(types="Type,Installed,Stock\nA,40,3"), export(april="Part number,Qty\nA,2")
    with pytest.raises(SourceError, match=f'--map "Qty={meaning}"'):
        update(book, fresh)
    update(book, fresh, mapping=[f"Qty={meaning}"])
    assert read_plant([book]).types[["installed", "stock"]].to_numpy().tolist() == [expected]


def test_an_order_that_may_have_come_is_doubted(build, export):
    book, fresh = build(types="Type,Stock,On order\nA,4,36\nB,1,"), export(april="Type,Stock\nA,40\nB,1")
    doubts = [each.message for each in update(book, fresh).problems if "count twice" in each.message]
    assert [message.partition(".")[0] for message in doubts] == ['The source has no On order, so that is kept for "A"']
    updated = book.read_bytes()
    assert update(book, fresh).backup is None
    assert book.read_bytes() == updated
