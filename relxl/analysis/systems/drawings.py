"""The systems as pages of fault trees, with their figures."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from math import isnan

from relxl.analysis.systems.nodes import BY_PFD, BY_Q_WITH_REPAIR
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.arguments import InputError
from relxl.dates import in_words
from relxl.drawing.pages import Tree, pages
from relxl.drawing.shapes import Page
from relxl.plant.names import Speller
from relxl.systems.model.gates import common_cause
from relxl.systems.model.graph import below


def drawn(structure: SystemsAnalysis, nodes: Sequence[str]) -> list[Page]:
    """The pages of some nodes, which need not be systems."""
    gates = structure.system.gates
    if not gates:
        raise InputError("There are no systems to draw. Describe them in Structure.")
    for node in nodes:
        if node not in gates:
            raise InputError(f'"{node}" is no node.{Speller(gates).hint(node)} Enter a name from Structure.')
    describer = _Describer(structure)
    return pages(gates, [describer.tree(node) for node in nodes])


class _Describer:
    def __init__(self, structure: SystemsAnalysis) -> None:
        self._system, self._settings = structure.system, structure.plant.settings
        self._nodes, parts = structure.nodes.set_index("node"), structure.components.set_index("component")
        self._q, self._pfd = ({**parts[key].to_dict(), **self._nodes[key].to_dict()} for key in ("q", "pfd_avg"))

    def tree(self, node: str) -> Tree:
        row, system = self._nodes.loc[node], self._system
        names = below(system.gates, [node])
        uses = Counter(each for name in names if name in system.gates for each in system.gates[name].inputs)
        members = {common_cause(group): cause.members for group, cause in system.causes.items()}
        weakest, by_pfd = str(row.weakest), bool(row.judged_by == BY_PFD)
        limit = float(self._nodes["q_limit"][node])
        meaning = f"Q is the chance of failing within {in_words(self._settings.outage_interval)}"
        sentences = [
            "PFD is the average probability of failure on demand"
            if by_pfd
            else meaning + ", with repair on line" * bool(row.judged_by == BY_Q_WITH_REPAIR),
            f"Limit: {_figure(limit)}" * (limit > 0),
            f"Status: {row.status}",
            f"Weakest: {weakest}" * bool(weakest),
            f"As of {self._settings.as_of}",
        ]
        summary = ". ".join(filter(None, sentences)) + "."
        return Tree(node, summary, partial(self._remarks, by_pfd, uses), members.get(weakest, [weakest]))

    def _remarks(self, by_pfd: bool, uses: Counter[str], name: str) -> list[str]:
        found = [f"PFD {_figure(self._pfd[name])}" if by_pfd else f"Q {_figure(self._q[name])}"]
        if name not in self._system.gates:
            law, group = self._system.laws[name], self._system.groups.get(name)
            found += [f"test: {in_words(law.test_interval)}"] if law.is_tested else []
            found += [f"repair: {in_words(law.restore_time)}"] if law.is_repaired else []
            found += [f"CCF: {group}"] if group else []
            found += [f"used {uses[name]} times"] if uses[name] > 1 else []
        return found


def _figure(chance: float) -> str:
    """As on the Systems sheet.

    >>> _figure(0.04857), _figure(3.73e-5), _figure(0)
    ('4.86%', '3.73E-05', '0')
    """
    return "unknown" if isnan(chance) else f"{chance:.2%}" if chance >= 1e-3 else f"{chance:.2E}" if chance else "0"
