"""Moves a book's sheets into an existing workbook, in place of those of the same names. Nothing else is rewritten."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import chain

from lxml import etree

from relxl.workbook.xlsx.book import Book, StyleIds
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.package import MAIN, RELATIONSHIP_ID, EditablePackage, Element, child

_FIRST_OWN_NUMBER_FORMAT = 164
# The order that the format prescribes, as far as it is needed to put a missing element in its place.
_STYLE_LISTS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
_WORKBOOK_PARTS = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")


def graft(book: Book, target: EditablePackage, order: Sequence[str] = ()) -> None:
    """A replaced sheet keeps its place and its part, so every reference to it stays valid.

    A new sheet goes beside its neighbour in `order`, or else to the end.
    """
    donor, donor_ids = book.skeleton()
    styles, new_parts = _Styles(donor, target), donor.sheets()
    old_parts = [part for name, part in target.sheets().items() if name in new_parts]
    _renumber_tables(donor, target)
    # Excel rebuilds the order of calculation when it is missing, but calls a stale one damage.
    stale = [(target.workbook, link.id) for link in target.relationships(target.workbook) if link.kind == "calcChain"]
    target.cut([*stale, *((part, link.id) for part in old_parts for link in target.relationships(part))])

    workbook = target.xml(target.workbook)
    for name, part in new_parts.items():
        _move_sheet(name, part, donor, target, workbook, styles, order)
    _move_names(donor.xml(donor.workbook), workbook)
    # The planner's own formulas keep their stored values, and follow the new results once the workbook is opened.
    _ensure(workbook, "calcPr", _WORKBOOK_PARTS).set("fullCalcOnLoad", "1")
    target.put(target.workbook, workbook)
    book.fill(target, {style: styles.cell_style(id) for style, id in donor_ids.items()})
    styles.save()


def style_ids(target: EditablePackage, wanted: Sequence[Style]) -> StyleIds:
    """Adds styles to a workbook, for cells that are put into its own sheets."""
    book = Book()
    book.add_sheet("Styles").put_down(1, 0, [None] * len(wanted), wanted)
    donor, donor_ids = book.skeleton()
    styles = _Styles(donor, target)
    ids = {style: styles.cell_style(id) for style, id in donor_ids.items()}
    styles.save()
    return ids


def _renumber_tables(donor: EditablePackage, target: EditablePackage) -> None:
    last = max((int(table.get("id", "0")) for table in target.tables().values()), default=0)
    for id, (part, table) in enumerate(donor.tables().items(), last + 1):
        table.set("id", str(id))
        donor.put(part, table)


def _move_sheet(
    name: str,
    part: str,
    donor: EditablePackage,
    target: EditablePackage,
    workbook: Element,
    styles: "_Styles",
    order: Sequence[str],
) -> None:
    entries, root = child(workbook, "sheets"), donor.xml(part)
    for rule in root.iter(f"{MAIN}cfRule"):
        rule.set("dxfId", str(styles.conditional_style(int(rule.get("dxfId", "")))))
    for column in root.iterfind(f"{MAIN}cols/{MAIN}col[@style]"):
        column.set("style", str(styles.cell_style(int(column.get("style", "")))))
    state = donor.xml(donor.workbook).findall(f".//{MAIN}sheet")[list(donor.sheets()).index(name)].get("state", "")
    new_part = target.sheets().get(name)
    if new_part is None:
        new_part = target.add(part, b"", donor.content_type(part))
        id = target.relate(target.workbook, "worksheet", new_part)
        number = 1 + max(int(entry.get("sheetId", "0")) for entry in entries)
        entry = etree.Element(f"{MAIN}sheet", {"name": name, "sheetId": str(number), RELATIONSHIP_ID: id})
        _insert(workbook, entry, _position(name, [entry.get("name", "") for entry in entries], order))
    elif code_name := _code_name(target, new_part):
        child(root, "sheetPr").set("codeName", code_name)  # macros know the sheet by it

    index = [entry.get("name") for entry in entries].index(name)
    view = workbook.find(f".//{MAIN}workbookView")
    is_active = index == int("0" if view is None else view.get("activeTab", "0"))
    entries[index].set("state", "visible" if is_active else state)
    # Two selected sheets would be a group, in which Excel repeats every edit.
    child(child(root, "sheetViews"), "sheetView").set("tabSelected", str(int(is_active)))
    target.put(new_part, root)
    _move_related(donor, part, target, new_part)


def _position(name: str, tabs: list[str], order: Sequence[str]) -> int:
    if name not in order:
        return len(tabs)
    earlier, later = order[: order.index(name)], order[order.index(name) + 1 :]
    after = (tabs.index(tab) + 1 for tab in reversed(earlier) if tab in tabs)
    return next(chain(after, (tabs.index(tab) for tab in later if tab in tabs)), len(tabs))


def _insert(workbook: Element, entry: Element, position: int) -> None:
    """Print areas, filters and the window know a sheet by its position."""
    child(workbook, "sheets").insert(position, entry)
    for tag, attribute, default in ("definedName", "localSheetId", "-1"), ("workbookView", "activeTab", "0"):
        for element in workbook.iter(f"{MAIN}{tag}"):
            if (index := int(element.get(attribute, default))) >= position:
                element.set(attribute, str(index + 1))


def _code_name(package: EditablePackage, part: str) -> str | None:
    parser = etree.XMLPullParser(["start"], tag=f"{MAIN}sheetPr", resolve_entities=False)
    parser.feed(next(iter(package.parts[part]())))
    return next((element.get("codeName") for _, element in parser.read_events() if isinstance(element, Element)), None)


def _move_related(donor: EditablePackage, part: str, target: EditablePackage, new_part: str) -> None:
    for link in donor.relationships(part):
        copy = target.add(link.target, donor.read(link.target), donor.content_type(link.target))
        target.relate(new_part, link.kind, copy, link.id)
        _move_related(donor, link.target, target, copy)


def _move_names(donor: Element, workbook: Element) -> None:
    donor_sheets, sheets = ([entry.get("name") for entry in child(root, "sheets")] for root in (donor, workbook))
    new = list(donor.iter(f"{MAIN}definedName"))
    for name in new:
        if index := name.get("localSheetId"):
            name.set("localSheetId", str(sheets.index(donor_sheets[int(index)])))

    def identity(name: Element) -> tuple[str, str | None]:
        return name.get("name", "").lower(), name.get("localSheetId")

    if not new:
        return
    names, replaced = _ensure(workbook, "definedNames", _WORKBOOK_PARTS), set(map(identity, new))
    names[:] = [*(name for name in names if identity(name) not in replaced), *new]


def _ensure(parent: Element, name: str, order: tuple[str, ...]) -> Element:
    element = parent.find(f"{MAIN}{name}")
    if element is None:
        earlier = {f"{MAIN}{tag}" for tag in order[: order.index(name)]}
        position = max((index for index, sibling in enumerate(parent, 1) if sibling.tag in earlier), default=0)
        parent.insert(position, element := etree.Element(f"{MAIN}{name}"))
    return element


class _Styles:
    """Copies styles to the end of the target's lists, so that the planner's cells keep theirs."""

    def __init__(self, donor: EditablePackage, target: EditablePackage) -> None:
        self.package, self.part = target, target.related(target.workbook, "styles")[0]
        self.donor, self.target = donor.xml(donor.related(donor.workbook, "styles")[0]), target.xml(self.part)
        self.known: dict[str, dict[object, int]] = {}

    def save(self) -> None:
        self.package.put(self.part, self.target)

    def cell_style(self, index: int) -> int:
        style = deepcopy(child(self.donor, "cellXfs")[index])
        for kind in ("font", "fill", "border"):
            item = child(self.donor, f"{kind}s")[int(style.get(f"{kind}Id", "0"))]
            style.set(f"{kind}Id", str(self._index(f"{kind}s", item)))
        style.set("numFmtId", self._number_format(style.get("numFmtId", "0")))
        return self._index("cellXfs", style)

    def conditional_style(self, index: int) -> int:
        return self._index("dxfs", child(self.donor, "dxfs")[index])

    def _number_format(self, id: str) -> str:
        if int(id) < _FIRST_OWN_NUMBER_FORMAT:
            return id
        code = next(item.get("formatCode", "") for item in child(self.donor, "numFmts") if item.get("numFmtId") == id)
        formats = _ensure(self.target, "numFmts", _STYLE_LISTS)
        ids = {item.get("formatCode"): item.get("numFmtId", "") for item in formats}
        if code not in ids:
            taken = (int(item.get("numFmtId", "0")) for item in self.target.iter(f"{MAIN}numFmt"))
            ids[code] = str(max(_FIRST_OWN_NUMBER_FORMAT, 1 + max(taken, default=0)))
            etree.SubElement(formats, f"{MAIN}numFmt", numFmtId=ids[code], formatCode=code)
            formats.set("count", str(len(formats)))
        return ids[code]

    def _index(self, kind: str, item: Element) -> int:
        """Where `item` is in the target's list; it is added if it is new, so that the lists do not grow forever."""
        items = _ensure(self.target, kind, _STYLE_LISTS)
        if kind not in self.known:
            self.known[kind] = {_content(known): index for index, known in enumerate(items)}
        index = self.known[kind].setdefault(_content(item), len(items))
        if index == len(items):
            items.append(deepcopy(item))
            items.set("count", str(len(items)))
        return index


def _content(element: Element) -> object:
    return element.tag, frozenset(element.items()), tuple(map(_content, element))
