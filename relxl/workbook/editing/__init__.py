"""Changes the cells of a stored sheet in place, makes room for new rows, and has its Excel table take them in."""
