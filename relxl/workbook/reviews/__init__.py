"""What passes from one refresh to the next: the last results, and what the planner has marked beside the actions."""
