"""Pages as SVG, one under another. Names stay text."""

from collections.abc import Sequence

from lxml import etree

from relxl.drawing.shapes import FONT, LEADING, WHITE, WIDTH, Box, Page, Path, Pen
from relxl.drawing.text import height_of

_SVG = "http://www.w3.org/2000/svg"
_A4 = 842.0, 595.0
_MARGIN = (_A4[0] - WIDTH) / 2
_BASELINE = 0.95  # below the top of a line, in font sizes


def svg(pages: Sequence[Page]) -> bytes:
    """Each page is A4 on its side, at its true size."""
    heights = [max(_A4[1], page.drawing.height + 2 * _MARGIN) for page in pages]
    root = etree.Element(f"{{{_SVG}}}svg", nsmap={None: _SVG})  # type: ignore[dict-item]
    width, height = _A4[0], sum(heights)
    root.attrib.update({"width": f"{width:g}pt", "height": f"{height:.0f}pt", "viewBox": f"0 0 {width:g} {height:.0f}"})
    root.set("font-family", f"{FONT}, Helvetica, 'Liberation Sans', sans-serif")
    _add(root, "rect", width=width, height=height, fill=f"#{WHITE}")
    top = _MARGIN
    for page, height in zip(pages, heights, strict=True):
        group = _add(root, "g", transform=f"translate({_MARGIN:g} {top:.0f})", stroke_linejoin="round")
        for shape in page.drawing.shapes:
            _box(group, shape) if isinstance(shape, Box) else _path(group, shape)
        top += height
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _add(parent: etree._Element, tag: str, **attributes: float | str) -> etree._Element:
    texts = {key.replace("_", "-"): v if isinstance(v, str) else _number(v) for key, v in attributes.items()}
    return etree.SubElement(parent, f"{{{_SVG}}}{tag}", texts)


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _paint(pen: Pen, fill: str) -> dict[str, float | str]:
    return {"stroke": f"#{pen.colour}", "stroke_width": pen.width, "fill": f"#{fill}" if fill else "none"}


def _path(parent: etree._Element, path: Path) -> None:
    steps = [("M", [path.start]), *(("L" if len(step) == 1 else "C", step) for step in path.steps)]
    data = " ".join(verb + " ".join(f"{_number(x)},{_number(y)}" for x, y in points) for verb, points in steps)
    _add(parent, "path", d=data + " Z" * bool(path.fill), **_paint(path.pen, path.fill))


def _box(parent: etree._Element, box: Box) -> None:
    if box.pen:
        parent = _add(parent, "g")
        _add(parent, "title").text = "".join(line.text for line in box.lines if line.bold)  # unbroken, for searching
        _add(parent, "rect", x=box.x, y=box.y, width=box.width, height=box.height, **_paint(box.pen, box.fill))
    x, y = box.x if box.left else box.x + box.width / 2, box.y + (box.height - height_of(box.lines)) / 2
    text = _add(parent, "text", text_anchor="start" if box.left else "middle")
    for line in box.lines:
        span = _add(text, "tspan", x=x, y=y + _BASELINE * line.size, font_size=line.size, fill=f"#{line.colour}")
        span.text = line.text
        if line.bold:
            span.set("font-weight", "bold")
        y += LEADING * line.size
