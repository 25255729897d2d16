"""What a platform would save by keeping its removed units, where its Harvest share is blank."""

from dataclasses import replace

import numpy as np

from relxl.arguments import Floats
from relxl.planning.choosing.choose import own_best
from relxl.planning.choosing.search import find
from relxl.planning.plan import Plan

TRIED_SHARE = 0.8


def saved_by_harvest(plan: Plan) -> Floats:
    """For each named platform: at the TRIED_SHARE, and limits aside. A search is cut short, as this is only a hint."""
    model, groups, projects = plan.model, plan.groups, plan.model.projects
    reusable = model.fleets_of_project.reduce(np.add, model.fleets.reusable[model.fleets.of_today])
    could = (groups.projects.count[groups.projects.owner] > 1) & (groups.is_open | projects.is_dated)
    could &= np.isnan(projects.harvest_share) & (reusable > 0) & model.platforms.is_named[projects.platform]
    asked, saved = np.unique(groups.projects.owner[could]), np.full(len(groups.all), np.nan)
    if asked.size:
        shared = replace(projects, harvest_share=np.where(could, TRIED_SHARE, projects.harvest_share))
        options, taken, _ = find(plan.basis.under(shared), groups, (), asked, rounds=1)
        without = own_best(plan.options)[asked]
        is_priced = options.guesswork[taken] + plan.options.guesswork[without] == 0
        saved[asked] = np.where(is_priced, plan.options.score[without] - options.score[taken], np.nan)
    return np.where(model.of_any_project(could), saved[groups.of_platform], np.nan)
