"""A sheet to its header: which row it is, what each label means, and what is doubtful about it."""
