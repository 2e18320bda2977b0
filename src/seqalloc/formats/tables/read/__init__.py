"""Reading a table as its Layout says. Cells are mended here, and no column is guessed."""
