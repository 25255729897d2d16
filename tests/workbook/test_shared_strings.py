"""New texts in a stored table of texts, however that is spelt."""

import io

import openpyxl
import pytest

from relxl.workbook.xlsx.package import MAIN, EditablePackage
from relxl.workbook.xlsx.strings import SharedStrings

NAMESPACE = MAIN[1:-1]
TABLES = {
    "plain": f'<sst xmlns="{NAMESPACE}" count="1"><si><t>old</t></si></sst>',
    "prefixed": f'<x:sst xmlns:x="{NAMESPACE}"><x:si><x:t>old</x:t></x:si></x:sst>',
    "extended": f'<sst xmlns="{NAMESPACE}"><!--new texts--><si><t>old</t></si><extLst/></sst>',
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_new_texts_follow_the_stored_ones(table):
    openpyxl.Workbook().save(saved := io.BytesIO())
    package = EditablePackage(saved.getvalue())
    SharedStrings(package)
    (part,) = package.related(package.workbook, "sharedStrings")
    package.parts[part] = lambda: iter([table.encode()])
    strings, texts = SharedStrings(package), [" a < b & c ", "old", "one\r\ntwo", "<!--new texts-->"]
    assert [strings[text] for text in texts] == [1, 0, 2, 3]
    root = package.xml(part)
    assert [item[0].text for item in root.iter(f"{MAIN}si")] == ["old", texts[0], "one_x000D_\ntwo", texts[3]]
    assert root[-1].tag == MAIN + ("extLst" if "extLst" in table else "si")
    assert "count" not in root.attrib
