"""The Systems, Importance and Cut sets sheets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from openpyxl.worksheet.properties import Outline

from relxl.analysis import Analysis
from relxl.analysis.results import notes
from relxl.analysis.results.fields import IMPORTANCE, NODES, NOTES, SETS, SINGLE_POINT, SUPPORT, Field
from relxl.analysis.systems.nodes import NO_LIMIT, OK, OVER_LIMIT, UNKNOWN
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import LAST_ROW, Sheet

NAME, IMPORTANCE_SHEET, CUT_SETS_SHEET = "Systems", "Importance", "Cut sets"
LIFE_SPENT = "Life spent"
STATUS_COLOURS = {OVER_LIMIT: look.BAD, LIFE_SPENT: look.CAUTION, UNKNOWN: look.UNKNOWN, OK: look.GOOD}
STYLES = {"status": look.WORD, "q": look.Q, "q_limit": look.Q}
FIELDS = {field.key: field for field in (*NODES, *SUPPORT)}

_BESIDE_EACH_NODE = (
    *("kind", "status", "q", "q_limit", "q_limit_date", "weakest", "support_risk", "standard_error"),
    *("supportable_until", "limiting_type", "life_min_h", "life_min_component", "life_max_h", "life_max_component"),
    *("p_life_spent", "r", "mttf_h", "hazard", "unavailability"),
)
_DEEPEST_OUTLINE, _DEEPEST_INDENT = 7, 12


def write_systems(book: Book, analysis: Analysis) -> None:
    _write_tree(book.sheets[NAME], analysis)
    what_matters = "Which components matter most to each system. The highest Fussell-Vesely is the weakest."
    _write_marked(book.sheets[IMPORTANCE_SHEET], what_matters, IMPORTANCE, analysis.importance, analysis)
    what_fails = "The most probable smallest sets of failures that stop each system."
    cut_sets = analysis.cut_sets.assign(single_point=analysis.cut_sets.order == 1)
    _write_marked(book.sheets[CUT_SETS_SHEET], what_fails, (*SETS[:-1], SINGLE_POINT, NOTES), cut_sets, analysis)


def _write_tree(sheet: Sheet, analysis: Analysis) -> None:
    tree = _tree(analysis)
    subtitle = "Q is the chance of failing between outages. A negative life is spent. Fold a system with − at the left."
    frame.values_heading(sheet, "Systems", subtitle, analysis.plant.settings.as_of)
    indents = np.minimum(tree.depth, _DEEPEST_INDENT).tolist()
    style_at = [replace(look.NAME, indent=1 + indent) for indent in range(_DEEPEST_INDENT + 1)]
    style_at[0] = replace(style_at[0], bold=True, fill=look.MIST)
    names = tree.name.tolist()
    width = look.text_width(names, 24) + 1.5 * max(indents, default=0)
    columns = [
        Listed("node", "System, node or component", names, [style_at[indent] for indent in indents], width=width),
        *(frame.listed(FIELDS[key], tree, STYLES.get(key)) for key in _BESIDE_EACH_NODE),
        frame.prose(NOTES, tree, 70),
    ]
    listing = frame.main_table(sheet, columns, filtered=False)
    look.colour_words(listing, "status", STATUS_COLOURS)
    sheet.layout.print_area = f"A1:{listing.letter('p_life_spent')}{listing.last_row}"
    sheet.outline_levels = {
        row: min(depth, _DEEPEST_OUTLINE) for row, depth in enumerate(indents, listing.first_row) if depth
    }
    sheet.layout.sheet_format.outlineLevelRow = max(sheet.outline_levels.values(), default=0)
    sheet.layout.sheet_properties.outlinePr = Outline(summaryBelow=False)


def _tree(analysis: Analysis) -> pd.DataFrame:
    """The outline, with the results of its nodes and components beside it."""
    outline, components = analysis.structure.outline(), analysis.structure.components
    parts = components.rename(columns={"component": "node", "type": "kind"})
    results = pd.concat([analysis.nodes, parts]).set_index("node")
    support = analysis.support.set_index("node").rename(columns={"notes": "notes_of_support"})
    tree = outline.join(results, on="name").join(support, on="name")
    judged = (tree.depth == 0) | (tree.status.notna() & (tree.status != NO_LIMIT))
    status = np.select([judged, tree.q.isna(), tree.life_min_h < 0], [tree.status, UNKNOWN, LIFE_SPENT], "")
    repeats = notes.where(tree.repeats, "Shared: it also stands above.")
    return tree.assign(
        status=status, notes=notes.joined(repeats, tree.notes.fillna(""), tree.notes_of_support.fillna(""))
    )


def _write_marked(
    sheet: Sheet, subtitle: str, fields: Sequence[Field], table: pd.DataFrame, analysis: Analysis
) -> None:
    """A table in which the single points of failure stand out."""
    if len(table) > LAST_ROW - frame.HEADER_ROW:
        table, subtitle = table.head(LAST_ROW - frame.HEADER_ROW), f"{subtitle} Cut short: relxl show prints all rows."
    frame.values_heading(sheet, sheet.name, subtitle, analysis.plant.settings.as_of)
    columns = [frame.prose(field, table, 45) if field is NOTES else frame.listed(field, table) for field in fields]
    look.colour_words(frame.main_table(sheet, columns), SINGLE_POINT.key, {"yes": look.BAD})
