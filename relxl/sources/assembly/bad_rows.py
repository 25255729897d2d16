"""Leaves out the rows that have errors, and with them everything whose result they would have changed."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from relxl.plant.columns import Table
from relxl.plant.model import PART, Origin, Plant, row_names
from relxl.plant.names import Speller, quoted
from relxl.plant.problems import Place, Problem
from relxl.plant.tables import (
    BUDGETS,
    COMPONENTS,
    FLEETS,
    HISTORY,
    LINKS,
    LIVES,
    LOG,
    PLATFORMS,
    STRUCTURE,
    TABLES,
    TYPES,
    USAGE,
)
from relxl.plant.validation import validate

_ALL = tuple(dict.fromkeys((USAGE, FLEETS, *TABLES)))  # a row that gives Types and one of these counts as that of Types

Row = tuple[Table, int]
# What rows stand or fall with, such as ("type", "CPU"). Components and nodes share their names, as "part".
Subject = tuple[str, str]


def without_bad_rows(plant: Plant, problems: list[Problem]) -> tuple[Plant, list[Problem], list[Problem]]:
    """The rest of the plant, the problems that remain, and why each row was left out."""
    left_out: list[Problem] = []
    whole = plant
    while True:
        rows = _rows_by_place(plant)
        ties = _Ties(plant, {problem.place for problem in problems if problem.severity == "error"})
        errors = {problem: rows.get(_row_of(problem)) for problem in problems if problem.severity == "error"}
        bad = {problem: row for problem, row in errors.items() if row and row not in ties.untraceable}
        if len(bad) < len(errors):
            stuck = " The row cannot be skipped, as it is not known what it belongs to."
            explained = [
                replace(p, message=p.message + stuck) if errors.get(p) in ties.untraceable else p for p in problems
            ]
            return plant, explained, left_out
        if not bad:
            return plant, [*problems, *_thinned_platforms(whole, plant)], left_out
        reasons = ties.fall_with(set(bad.values()))
        left_out += [*bad, *(Problem(plant.place(*row), reason) for row, reason in reasons.items() if reason)]
        left_out += _joined_with(bad, rows, plant)
        plant = _without(plant, set(reasons))
        problems = [problem for problem in problems if rows.get(_row_of(problem)) not in reasons]
        problems += [problem for problem in validate(plant) if problem.severity == "error"]


def _thinned_platforms(whole: Plant, rest: Plant) -> Iterator[Problem]:
    gone = whole.types.drop(index=rest.types.index)
    for name, types in gone[gone.platform.isin(rest.types.platform) & (gone.platform != "")].groupby("platform").type:
        message = f'The platform "{name}" is planned without {quoted(types)}, so its risk and its costs are too low.'
        yield Problem(rest.place(TYPES), f"{message} Mend those rows before you rely on its plan.", "warning")


def _joined_with(bad: dict[Problem, Row], rows: dict[Place, Row], plant: Plant) -> Iterator[Problem]:
    """The sound rows of the sources that had become one row with a bad one."""
    faulty, gone = set(map(_row_of, bad)), set(bad.values())
    for place, (table, row) in rows.items():
        if (table, row) in gone and place not in faulty:
            name = row_names(table, plant.table(table).loc[[row]])[0]
            yield Problem(place, f'"{name}" is left out, as another row of that name has an error.')


def _row_of(problem: Problem) -> Place:
    return replace(problem.place, column=None)


def _rows_by_place(plant: Plant) -> dict[Place, Row]:
    rows: dict[Place, Row] = {}
    for table in _ALL:
        origin = plant.origins.get(table.key, Origin(sheet=table.name))
        kept = plant.table(table).index
        joined = {row: head for row, head in origin.merged.items() if head in kept}
        for row, head in (dict(zip(kept.tolist(), kept.tolist(), strict=True)) | joined).items():
            sheet = origin.sheets[row // PART]
            rows[Place(sheet.file, sheet.sheet, row % PART)] = table, head
    return rows


def _without(plant: Plant, rows: set[Row]) -> Plant:
    gone = {table.key: [row for owner, row in rows if owner is table] for table in _ALL}
    frames: dict[str, Any] = {table.key: plant.table(table).drop(index=gone[table.key]) for table in _ALL}
    return replace(plant, **frames, extras={key: extra.drop(index=gone[key]) for key, extra in plant.extras.items()})


class _Ties:
    """Which subjects each row spoils when it is left out, and which rows need each subject."""

    def __init__(self, plant: Plant, faulty: set[Place]) -> None:
        self._plant = plant
        self._faulty = faulty
        self._spoils: dict[Row, list[Subject]] = defaultdict(list)
        self._needed_by: dict[Subject, list[Row]] = defaultdict(list)
        self._names: dict[Row, str] = {}
        self._feeds: dict[str, set[str]] = defaultdict(set)
        self._inputs: dict[str, set[str]] = defaultdict(set)
        self._types_of: dict[str, set[Row]] = defaultdict(set)
        self.untraceable: set[Row] = set()
        self._tie_types()
        self._tie_projects()
        self._tie_systems()

    def _records(self, table: Table, *keys: str) -> Iterator[tuple[Any, ...]]:
        rows = self._plant.table(table)
        self._names |= {(table, number): name for number, name in zip(rows.index, row_names(table, rows), strict=True)}
        for number, name, *values in rows[[table.columns[0].key, *keys]].itertuples(name=None):
            yield (table, number), name, *values

    def _tie(self, row: Row, *, member_of: list[Subject], needs: list[Subject]) -> None:
        self._spoils[row] += [subject for subject in member_of if subject[1]]
        for subject in member_of + needs:
            self._needed_by[subject].append(row)

    def _tie_types(self) -> None:
        types = self._plant.types
        known, counted = set(types["type"]), set(types["type"][types["installed"].isna()])
        speller = Speller(known)
        for row, name in self._records(TYPES):
            needs = [("demand", name.casefold()), *[("count", name.casefold())] * (name in counted)]
            self._tie(row, member_of=[("type", name.casefold())], needs=needs)
        for row, name, of_type, group in self._records(COMPONENTS, "type", "ccf_group"):
            self._tie(row, member_of=[("part", name), ("group", group)], needs=[("type", of_type.casefold())])
            if counted and of_type:
                meant = of_type if of_type in known else speller.nearest(of_type)
                self._spoils[row].append(("count", meant.casefold()))
            # A Type that is unreadable, or in a row that has slipped sideways, may be any of those that are counted.
            is_unreadable = not of_type and self._plant.place(COMPONENTS, row[1], "type") in self._faulty
            if counted and (is_unreadable or (of_type not in known and self._plant.place(*row) in self._faulty)):
                self.untraceable.add(row)
        for row, name in self._records(HISTORY):
            self._tie(row, member_of=[("history", name)], needs=[("type", name.casefold())])
            if not name:
                self.untraceable.add(row)
        # With a row of its demand missing, a type would seem to need fewer spares.
        for row, name in (*self._records(USAGE), *self._records(LOG)):
            self._tie(row, member_of=[("demand", name.casefold()), ("type", name.casefold())], needs=[])
        for row, name in self._records(LIVES):
            self._tie(row, member_of=[("lives", name)], needs=[("type", name.casefold())])

    def _tie_projects(self) -> None:
        types = self._plant.types
        revisions = set(types.successor[types.drop_in == 1])
        for row, name, platform, successor, drop_in in self._records(TYPES, "platform", "successor", "drop_in"):
            pool = [("pool", name)] * (name in revisions or drop_in == 1) + [("pool", successor)] * (drop_in == 1)
            self._tie(row, member_of=pool, needs=[("platform", platform or name), ("fleets", name)])
            self._types_of[platform or name].add(row)
        # A misspelt row takes along what it was meant for, which would seem to have no end dates, or fewer units.
        for table, kind, known in (PLATFORMS, "platform", set(self._types_of)), (FLEETS, "fleets", set(types.type)):
            speller = Speller(known)
            for row, name in self._records(table):
                needs = [("type", name.casefold())] if table is FLEETS else [("types", name)]
                self._tie(row, member_of=[(kind, name)], needs=needs)
                if not name:
                    self.untraceable.add(row)
                elif name not in known:
                    self._spoils[row].append((kind, speller.nearest(name)))
        for row, _ in self._records(BUDGETS):
            self._tie(row, member_of=[("year", self._names[row])], needs=[])

    def _tie_systems(self) -> None:
        nodes = set(self._plant.structure["node"])
        links = [(row, network, (part,)) for row, network, part in self._records(LINKS, "component")]
        for row, node, inputs in [*self._records(STRUCTURE, "inputs"), *links]:
            self._tie(row, member_of=[("part", node)], needs=[("part", name) for name in inputs])
            if not node or node not in nodes:
                self.untraceable.add(row)
            for name in nodes.intersection(inputs):
                self._feeds[name].add(node)
                self._inputs[node].add(name)

    def fall_with(self, bad: set[Row]) -> dict[Row, str]:
        """The bad rows and all that depend on them, each of the latter with its reason."""
        reasons = dict.fromkeys(bad, "")
        waiting = deque(subject for row in sorted(bad, key=lambda row: row[1]) for subject in self._spoils[row])
        spoiled: set[Subject] = set()
        while waiting:
            subject = waiting.popleft()
            if subject in spoiled:
                continue
            spoiled.add(subject)
            for row in self._needed_by[subject] if subject[1] else ():
                if row not in reasons:
                    reasons[row] = self._reason(row, subject)
                    waiting += self._spoils[row]
            if subject[0] == "part":
                waiting += (("part", name) for name in self._orphans(subject[1]))
            if not waiting:
                emptied = (("types", name) for name, rows in self._types_of.items() if rows <= reasons.keys())
                waiting += (each for each in emptied if each not in spoiled)
        return reasons

    def _orphans(self, node: str) -> Iterator[str]:
        """The nodes that fed nothing but `node` and others that are gone: they would pass for whole systems."""
        for name in sorted(self._inputs[node]):
            self._feeds[name].discard(node)
            if not self._feeds[name]:
                yield name

    def _reason(self, row: Row, subject: Subject) -> str:
        kind, cause = subject
        name = self._names[row]
        because = {
            "type": "its type is left out" if row[0] is not TYPES else "another row of that name has an error",
            "count": "its Installed is counted from Components, where a row of that type is left out",
            "group": f'another member of the CCF group "{cause}" is left out',
            "history": "another of its periods has an error, and the rest would give a different rate",
            "demand": "a row of its demand has an error, and the rest would give a lower rate",
            "lives": "another of its ages has an error, and the rest would give a different law",
            "pool": "it shares its spares with a drop-in that is left out",
            "platform": "a row of Platforms for it has an error",
            "types": "all its types are left out",
            "fleets": "a row of Fleets for it has an error, and the rest would give fewer units",
            "year": "another row of that year has an error",
            "part": f'it needs "{cause}", which is left out' if cause != name else "what it belongs to is left out",
        }[kind]
        what = {HISTORY: "The history of ", USAGE: "The usage of ", LOG: "An issue of ", LIVES: "An age of "}
        return f'{what.get(row[0], "")}"{name}" is left out, as {because}.'
