"""The plant as the plan sees it."""
