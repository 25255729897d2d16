"""The Projects sheet: each platform's choice and the reasons for it, the roadmap, and the projects."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.results.fields import NEVER_IN_WORDS, NOTES
from relxl.analysis.results.of_plan import PLATFORMS, PROJECTS
from relxl.model.actions import DECLINED, DEFERRED, DONE
from relxl.notes import sentences
from relxl.planning.choosing.options import BRIDGE, MIGRATE
from relxl.plant.model import Settings
from relxl.plant.names import counted
from relxl.workbook import look
from relxl.workbook.sheets import frame, widths
from relxl.workbook.sheets.plan.roadmap import draw_roadmap
from relxl.workbook.xlsx.cells import as_list
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Projects"

_OF_PLATFORMS, _OF_PROJECTS = ({field.key: field for field in fields} for fields in (PLATFORMS, PROJECTS))
_BUYING, _MIGRATING = "present_cost_of_buying", "present_cost_of_migrating"
_DECISIONS = {DONE: look.GOOD, DEFERRED: look.CAUTION, DECLINED: look.UNKNOWN}
_NO_QUOTE, _TOO_RISKY = "no quote", "too risky"


def write_projects(sheet: Sheet, analysis: Analysis) -> None:
    """The tables stand in the same columns. None is a main table, whose filters would hide rows of the others."""
    platforms, settings, width = analysis.platforms, analysis.plant.settings, look.WIDEST_WITH_CHARTS - 1
    frame.values_heading(sheet, "Platforms and their projects", _answer(analysis), settings.as_of)
    if platforms.empty:
        return
    of_projects = _project_columns(analysis.projects, settings)
    columns = widths.on_a_page(_as_wide_as(_platform_columns(analysis), of_projects[:-1]), width, width)
    choices = look.table(sheet, frame.HEADER_ROW, columns)
    look.fit(choices)
    look.fit_header(choices)
    frame.wrap_answer(sheet, len(columns), width)
    _colour(choices)

    def table_at(top: int, its_columns: Sequence[Listed]) -> Listing:
        listing = look.table(sheet, top, _under(its_columns, columns))
        look.fit_rows(listing)
        look.fit_header(listing)
        return listing

    last = choices
    if len(noted := platforms[platforms.notes != ""]):
        name = replace(columns[0], values=noted.platform.tolist())
        last = table_at(last.last_row + 2, [name, frame.prose(NOTES, noted)])
    last = table_at(draw_roadmap(sheet, analysis, last.last_row + 2, len(columns)), of_projects)
    look.colour_words(last, "status", _DECISIONS)
    look.print_charts_whole(sheet, len(columns), last.last_row)


def _answer(analysis: Analysis) -> str:
    if analysis.platforms.empty:
        return "No type has a Platform."
    done = analysis.projects[analysis.projects.replace_on.notna()]
    platforms = counted(len(analysis.platforms), "platform")
    return sentences(
        "" if analysis.plant.settings.horizon else "Enter a Horizon in Settings, or no migration can be chosen.",
        f"The plan has {counted(len(done), 'project')}, on {done.platform.nunique():,} of {platforms}.",
        *analysis.planning.about_the_choice(),
        frame.if_all_is_paid(analysis),
        *analysis.planning.assumptions(),
    )


def _platform_columns(analysis: Analysis) -> list[Listed]:
    platforms, others = analysis.platforms, analysis.planning.others
    named = np.flatnonzero(analysis.resolved.model.platforms.is_named)
    described = analysis.plan.set_index("type").description
    limits = [f"{name}: {text}" if (text := described.get(name)) else name for name in platforms.limiting_type]
    platforms = platforms.assign(
        limiting_type=limits, best_migration=["\n".join(_best_migration(analysis, each)) for each in named.tolist()]
    )
    lacks_a_quote, buying = platforms.migration_cost.isna().to_numpy(), others.buying[named]
    is_too_risky = (buying >= 0) & ~others.keeps_risk[buying] & platforms.run_out_risk.notna().to_numpy()

    def column(key: str, title: str = "", width: float | None = None) -> Listed:
        field = _OF_PLATFORMS[key]
        return frame.listed(replace(field, title=title or field.title), platforms, width=width)

    def priced(key: str, title: str, why_blank: Sequence[str | None] = ()) -> Listed:
        sums = frame.priced(replace(_OF_PLATFORMS[key], title=title), platforms, analysis.plant.settings.currency, 12)
        pairs = zip(as_list(sums.values), why_blank, strict=False)
        return replace(sums, values=[why if pd.isna(sum) else sum for sum, why in pairs]) if why_blank else sums

    no_quote = [_NO_QUOTE if each else None for each in lacks_a_quote]
    return [
        column("platform"),
        column("strategy", "Chosen", 9),
        column("run_out_risk", "Run-out risk today", 9),
        column("run_out_risk_after", "Run-out risk after", 9),
        *([column("accepted_risk", width=9)] if platforms.accepted_risk.notna().any() else []),
        priced("present_cost", "The plan: present cost"),
        priced(_BUYING, "Buy to the end: present cost", [_TOO_RISKY if each else None for each in is_too_risky]),
        priced(_MIGRATING, "Best migration: present cost", no_quote),
        priced("migration_cost", "Quote"),
        priced("break_even_cost", "Break-even quote"),
        frame.prose(replace(_OF_PLATFORMS["best_migration"], title="Best migration: when"), platforms, 24),
        frame.prose(_OF_PLATFORMS["limiting_type"], platforms, 40),
    ]


def _best_migration(analysis: Analysis, platform: int) -> Iterator[str]:
    """A line for each plant unit, since the best migration may leave one as it is."""
    model, others = analysis.resolved.model, analysis.planning.others
    if (best := others.migrating[platform]) < 0 or not others.keeps_risk[best]:
        return
    days = {project: str(model.calendar.day(hours)) for project, hours in others.days(best)}
    never = {int(each): NEVER_IN_WORDS for each in model.projects_of_platform.own(platform) if each not in days}
    for project, day in (days | never).items():
        yield f"{place}: {day}" if (place := model.projects.place[project]) else day


def _project_columns(projects: pd.DataFrame, settings: Settings) -> list[Listed]:
    def column(key: str, width: float | None = None) -> Listed:
        return frame.listed(_OF_PROJECTS[key], projects, width=width)

    days, undated = column("replace_on", 11), NEVER_IN_WORDS if settings.horizon else None
    return [
        column("platform"),
        frame.prose(_OF_PROJECTS["plant_unit"], projects, look.text_width(projects.plant_unit.tolist(), 9, 24)),
        column("installed", 9),
        column("harvested", 9),
        column("start_by", 11),
        replace(days, values=[day or undated for day in days.values], help="The outage at which it is done."),
        frame.priced(replace(_OF_PROJECTS["migration_cost"], title="Quote"), projects, settings.currency),
        column("status", 10),
        frame.prose(NOTES, projects),
    ]


def _as_wide_as(columns: Sequence[Listed], below: Sequence[Listed]) -> list[Listed]:
    least = [widths.widened(column).width for column in below] + [0] * (len(columns) - len(below))
    return [widths.widened(replace(each, width=max(each.width, at))) for each, at in zip(columns, least, strict=True)]


def _under(columns: Sequence[Listed], above: Sequence[Listed]) -> list[Listed]:
    """The last takes the room of all the others above."""
    *first, last = columns
    rest = above[len(first) :]
    return [
        *(widths.narrowed(column, each.width) for column, each in zip(first, above, strict=False)),
        replace(last, span=len(rest), width=sum(each.width for each in rest)),
    ]


def _colour(listing: Listing) -> None:
    def cell(key: str) -> str:
        return f"${listing.letter(key)}{listing.first_row}"

    migrates = f'OR({cell("strategy")}="{BRIDGE}",{cell("strategy")}="{MIGRATE}")'
    for key, is_chosen in {_BUYING: f"NOT({migrates})", _MIGRATING: migrates}.items():
        look.highlight(listing.sheet, listing.block(key), f"AND(ISNUMBER({cell(key)}),{is_chosen})", look.GOOD)
    if "accepted_risk" in listing.columns:
        for key in ("run_out_risk", "run_out_risk_after"):
            too_high = f"AND(ISNUMBER({cell('accepted_risk')}),N({cell(key)})>{cell('accepted_risk')})"
            look.highlight(listing.sheet, listing.block(key), too_high, look.BAD)
