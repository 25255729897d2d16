"""What every stage works on: a sheet of cells, their text, and what their number formats say."""
