"""The tables of report/ in the terminal."""

from seqalloc.cli.terminal import Columns, say
from seqalloc.report.grids import Grid


def print_grid(grid: Grid, title: str = "") -> None:
    """After a blank line. A table without rows is left out."""
    if grid.rows:
        columns = Columns(*grid.header, numeric=grid.numeric)
        for row in grid.rows:
            columns.add_row(*row)
        say()
        if title:
            say(f"{title}:", style="bold")
        columns.print()
