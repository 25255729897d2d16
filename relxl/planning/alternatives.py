"""What the plan did not choose: the best of each strategy, the runner-up, and the prices at which the choice turns."""

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.model.assumptions import Assumption
from relxl.planning.choose import allowed, best
from relxl.planning.limits import on_the_replacement_date
from relxl.planning.options import BRIDGE, MIGRATE
from relxl.planning.plan import Plan


class Alternatives:
    """For each project. An option is given by its place in the plan's options, and none by -1."""

    def __init__(self, plan: Plan) -> None:
        self._plan, options, is_dated = plan, plan.options, plan.model.projects.is_dated
        others = (own for limit, own in plan.constraints.items() if limit is not on_the_replacement_date)
        self._is_possible = allowed(options, [each for own in others for each in own])
        is_free = self._is_possible & ~options.is_entered

        # Where no used unit is to be had, keeping the type as it is stands in the place of buying.
        strategies = ~options.migrates, options.strategy == BRIDGE, options.strategy == MIGRATE
        bests = [np.where(each[plan.chosen], plan.chosen, best(options, each & is_free)) for each in strategies]
        self.by_strategy: Integers = np.where(plan.runs_short | is_dated, bests, -1).T  # [project, strategy]

        # The runner-up; or for a project with a Replacement date, what would be chosen without it.
        rivals = np.where(is_dated[:, None], best(options, is_free)[:, None], self.by_strategy)
        is_rival = (rivals >= 0) & (rivals != plan.chosen[:, None]) & options.keeps_risk[rivals]
        cheapest = np.lexsort((options.present_cost[rivals], ~is_rival))[:, 0]
        self.rival: Integers = np.where(is_rival, rivals, -1)[np.arange(len(rivals)), cheapest]

        # Above this Migration cost, and below this price, buying until the Horizon is the cheapest.
        model, in_units = plan.model, self._saved_by_migrating(options.units_to_pay)
        self.break_even_cost = np.where(in_units > 0, self._saved_by_migrating(options.spares_cost), np.nan)
        is_made, at_own_price = model.pools.supply.is_made, model.projects.assumed[Assumption.PARTS_AT_OWN_PRICE]
        price_moves_both = at_own_price & model.for_all_pools(is_made)
        self.break_even_price = model.projects.cost / np.where((in_units > 0) & ~price_moves_both, in_units, np.nan)

    @np.errstate(divide="ignore", invalid="ignore")
    def _saved_by_migrating(self, spares: Floats) -> Floats:
        """max (spares if kept − spares if migrated) / discount, over the options that keep the risk."""
        options, keeps = self._plan.options, self._plan.options.keeps_risk & self._is_possible
        if_kept = options.by_project(np.fmax, np.where(keeps & ~options.migrates, spares, np.nan))
        saved = (if_kept[options.project] - spares) / self._plan.model.discount(options.migration)
        return options.by_project(np.fmax, np.where(keeps & options.migrates, saved, np.nan))
