"""Renders the manual's pictures from the example plant. Needs LibreOffice, Poppler and Pillow."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from tests.office import Office
from tests.support import EXAMPLE

FOLDER = Path(__file__).parent
DOTS_PER_INCH, COLOURS, MARGIN = 140, 128, 14
ABOVE_THE_FOOTER = 7.7

# For each picture: its sheet, which of that sheet's pages, and at most how many inches of it.
PICTURES = {
    "summary": ("Summary", 0, ABOVE_THE_FOOTER),
    "actions": ("Actions", 0, 5),
    "projects": ("Projects", 0, ABOVE_THE_FOOTER),
    "costs": ("Costs", 0, ABOVE_THE_FOOTER),
    "plan": ("Plan", 0, 5.5),
    "options": ("Options", 0, ABOVE_THE_FOOTER),
    "timeline": ("Timeline", 0, ABOVE_THE_FOOTER),
    "systems": ("Systems", 0, 5),
    "tree": ("Trees", 0, ABOVE_THE_FOOTER),
}


def to_a_whole_row(picture: Image.Image) -> Image.Image:
    """Cuts a table at its last rule, which is a line of dots with hardly any white in it."""
    grey = picture.convert("L")
    for bottom in range(grey.height, grey.height * 3 // 4, -1):
        if grey.crop((0, bottom - 1, grey.width, bottom)).histogram()[255] < grey.width // 5:
            return picture.crop((0, 0, picture.width, bottom))
    return picture


with tempfile.TemporaryDirectory() as scratch:
    write_workbook(read_plant([EXAMPLE]), book := Path(scratch, "example.xlsx"))
    pdf = Office(scratch).convert(book, "pdf")
    pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")
    for name, (sheet, nth, inches) in PICTURES.items():
        page = [number for number, text in enumerate(pages, 1) if f"{book.name}: {sheet}\n" in text][nth]
        options = f"-png -singlefile -f {page} -r {DOTS_PER_INCH} -H {round(inches * DOTS_PER_INCH)}"
        subprocess.run(["pdftoppm", *options.split(), pdf, Path(scratch, name)], check=True)
        picture = Image.open(Path(scratch, f"{name}.png")).convert("RGB")
        if inches < ABOVE_THE_FOOTER:
            picture = to_a_whole_row(picture)
        picture = ImageOps.expand(picture.crop(ImageOps.invert(picture).getbbox()), MARGIN, "white")
        picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(FOLDER / f"{name}.png", optimize=True)
