"""Drawings as a spreadsheet's own shapes, which openpyxl cannot write."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from relxl.drawing.shapes import FONT, LEADING, Box, Line, Page, Path, Pen, Point, Shape
from relxl.workbook.xlsx.package import MAIN, RELATIONSHIP_ID, RELATIONSHIP_KINDS, EditablePackage

_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_DRAWING_ML = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU = 12700  # to a point
_INDENT = 4.0  # from the corner of the cell, or a sliver would print on the page before


class Anchored(NamedTuple):
    """A page, and the row at whose top it starts."""

    row: int
    page: Page


def names_and_texts(pages: Sequence[Anchored]) -> set[tuple[str, str]]:
    """Spreadsheets keep these when they save, so they tell relxl's shapes from the planner's."""
    shapes = (shape for _, page in pages for shape in page.drawing.shapes)
    return {
        (_name(each), "".join(line.text for line in each.lines) if isinstance(each, Box) else "") for each in shapes
    }


def _name(shape: Shape) -> str:
    return "relxl text" if isinstance(shape, Box) else "relxl line"


def add_drawings(package: EditablePackage, sheet: str, pages: Sequence[Anchored]) -> None:
    """Each page is one group, to be copied into a report as a whole."""
    drawing, root = package.add("xl/drawings/drawing1.xml", _xml(pages), _CONTENT_TYPE), package.xml(sheet)
    link = {RELATIONSHIP_ID: package.relate(sheet, "drawing", drawing)}
    etree.SubElement(root, f"{MAIN}drawing", link, nsmap={"r": RELATIONSHIP_KINDS})
    package.put(sheet, root)


def _xml(pages: Sequence[Anchored]) -> bytes:
    ids = count(2)
    body = "".join(_group(row, page, ids) for row, page in pages)
    spaces = f'xmlns:xdr="{_DRAWING_ML}/spreadsheetDrawing" xmlns:a="{_DRAWING_ML}/main"'
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<xdr:wsDr {spaces}>{body}</xdr:wsDr>'.encode()


def _emu(points: float) -> int:
    return round(points * _EMU)


def _group(row: int, page: Page, ids: Iterator[int]) -> str:
    size = f'cx="{_emu(page.drawing.width)}" cy="{_emu(page.drawing.height)}"'
    corner = (
        f"<xdr:col>0</xdr:col><xdr:colOff>{_emu(_INDENT)}</xdr:colOff>"
        f"<xdr:row>{row - 1}</xdr:row><xdr:rowOff>{_emu(_INDENT)}</xdr:rowOff>"
    )
    title = quoteattr("".join(filter(str.isprintable, page.title)))
    return (
        f"<xdr:oneCellAnchor><xdr:from>{corner}</xdr:from><xdr:ext {size}/><xdr:grpSp>"
        f'<xdr:nvGrpSpPr><xdr:cNvPr id="{next(ids)}" name="relxl page" descr={title}/><xdr:cNvGrpSpPr/></xdr:nvGrpSpPr>'
        f'<xdr:grpSpPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/><a:chOff x="0" y="0"/><a:chExt {size}/></a:xfrm>'
        f"</xdr:grpSpPr>{''.join(_shape(shape, next(ids)) for shape in page.drawing.shapes)}"
        "</xdr:grpSp><xdr:clientData/></xdr:oneCellAnchor>"
    )


def _shape(shape: Shape, id: int) -> str:
    outline, text = (_rectangle(shape), _text(shape)) if isinstance(shape, Box) else (_path(shape), "")
    return (
        f'<xdr:sp macro="" textlink=""><xdr:nvSpPr><xdr:cNvPr id="{id}" name="{_name(shape)}"/><xdr:cNvSpPr/>'
        f"</xdr:nvSpPr><xdr:spPr>{outline}{_fill(shape.fill)}{_pen(shape.pen)}</xdr:spPr>{text}</xdr:sp>"
    )


def _place(x: float, y: float, width: float, height: float) -> str:
    return f'<a:xfrm><a:off x="{_emu(x)}" y="{_emu(y)}"/><a:ext cx="{_emu(width)}" cy="{_emu(height)}"/></a:xfrm>'


def _rectangle(box: Box) -> str:
    return _place(box.x, box.y, box.width, box.height) + '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'


def _path(path: Path) -> str:
    xs, ys = zip(*path.points, strict=True)
    left, top = min(xs), min(ys)
    width, height = max(max(xs) - left, 0.1), max(max(ys) - top, 0.1)  # a path is scaled by these, so neither may be 0

    def step(verb: str, points: Sequence[Point]) -> str:
        corners = "".join(f'<a:pt x="{_emu(x - left)}" y="{_emu(y - top)}"/>' for x, y in points)
        return f"<a:{verb}>{corners}</a:{verb}>"

    steps = "".join(step("lnTo" if len(points) == 1 else "cubicBezTo", points) for points in path.steps)
    fill, close = ("norm", "<a:close/>") if path.fill else ("none", "")
    return (
        f"{_place(left, top, width, height)}<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/>"
        f'<a:rect l="0" t="0" r="r" b="b"/><a:pathLst><a:path w="{_emu(width)}" h="{_emu(height)}" fill="{fill}">'
        f"{step('moveTo', [path.start])}{steps}{close}</a:path></a:pathLst></a:custGeom>"
    )


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>' if colour else "<a:noFill/>"


def _pen(pen: Pen | None) -> str:
    return f'<a:ln w="{_emu(pen.width)}">{_fill(pen.colour)}<a:round/></a:ln>' if pen else "<a:ln><a:noFill/></a:ln>"


def _text(box: Box) -> str:
    def paragraph(line: Line) -> str:
        spacing = f'<a:lnSpc><a:spcPts val="{100 * LEADING * line.size:.0f}"/></a:lnSpc>'
        font = f'sz="{100 * line.size:.0f}" b="{line.bold:d}">{_fill(line.colour)}<a:latin typeface="{FONT}"/>'
        run = f'<a:r><a:rPr lang="en-GB" {font}</a:rPr><a:t>{escape(line.text.rstrip())}</a:t></a:r>'
        return f'<a:p><a:pPr algn="{"l" if box.left else "ctr"}">{spacing}</a:pPr>{run}</a:p>'

    return (
        '<xdr:txBody><a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></a:bodyPr>'
        f"<a:lstStyle/>{''.join(map(paragraph, box.lines)) or '<a:p/>'}</xdr:txBody>"
    )
