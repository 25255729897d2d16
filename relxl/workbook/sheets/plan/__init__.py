"""The sheets that show the plan: by type, by option, by date, by year and against the Budget."""
