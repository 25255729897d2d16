"""What the plan did not choose: the best of each strategy, the runner-up, and the prices at which the choice turns."""

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.members import firsts
from relxl.planning.candidates import Candidates
from relxl.planning.choosing.choose import own_best
from relxl.planning.choosing.groups import Schedules
from relxl.planning.choosing.options import outcome_of, strategy_of
from relxl.planning.plan import Plan


class Alternatives:
    """The few `Candidates` that are worth showing, numbered anew. All together would take much memory."""

    def __init__(self, plan: Plan) -> None:
        self._plan, among = plan, Candidates(plan)
        self.break_even_cost, self.break_even_price = among.break_even_cost, among.break_even_price
        named = among.buying, among.migrating, among.by_strategy, among.better, among.runner_up
        kept = np.union1d(np.arange(len(among.buying)), np.concatenate([each[each >= 0] for each in named]))
        self.buying, self.migrating, self.by_strategy, self.better, self.runner_up = (
            np.where(each >= 0, np.searchsorted(kept, each), -1) for each in named
        )
        self.platform, self.present_cost = among.platform[kept], among.present_cost[kept]
        self.last_day, self.migrates = among.last_day[kept], among.migrates[kept]
        self.final_buy, self.keeps_risk = among.final_buy[kept], among.keeps_risk[kept]
        self.strategy = strategy_of(self.final_buy > 0, self.migrates)
        self._group, self._days = among.options.schedules(among.option[kept])
        self._first = firsts(plan.groups.projects.count[self._group])

    @property
    def cost_of_limits(self) -> float:
        """What the plan costs beyond each group's own best."""
        options = self._plan.options
        return float(options.score[self._plan.chosen].sum() - options.score[own_best(options)].sum())

    def days(self, alternative: int) -> list[tuple[int, float]]:
        """The projects that it does, with their hours, the earliest first."""
        projects = self._plan.model.projects_of_platform.own(self.platform[alternative])
        pairs = zip(projects.tolist(), self._day(alternative, projects).tolist(), strict=True)
        return sorted((each for each in pairs if each[1] < np.inf), key=lambda each: each[1])

    def highest_risks(self, alternatives: Integers) -> Floats:
        """The run-out risk of the platform's likeliest pool under each."""
        groups, group = self._plan.groups, self._group[alternatives]
        position, projects = groups.projects.of(group)
        schedules = Schedules(group, self._day(alternatives[position], projects))
        outcome, schedule, sets = outcome_of(self._plan.basis, groups, schedules)
        sets = sets.only(sets.platform[sets.owner] == self.platform[alternatives][schedule[sets.row]])
        risk = np.where(np.isnan(outcome.size), np.nan, outcome.run_out_risk)[sets.row]
        return np.maximum.reduceat(risk, np.searchsorted(schedule[sets.row], np.arange(len(alternatives))))

    def _day(self, alternatives: Integers | int, projects: Integers) -> Floats:
        return np.asarray(self._days[self._first[alternatives] + self._plan.groups.projects.place[projects]])
