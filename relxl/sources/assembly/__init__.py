"""Tables to one consistent Plant: names are matched across tables, and bad rows left out on request."""
