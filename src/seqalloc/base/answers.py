"""What every answer can do: print its summary, show as a table, and become a DataFrame."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from seqalloc.base.extras import require
from seqalloc.base.text import safe

_MOST_ROWS_SHOWN = 30


class Answer:
    """A subclass gives `summary` and `rows`, and keeps its large fields out of its `repr`."""

    def summary(self) -> str:
        """The answer in a few sentences."""
        raise NotImplementedError

    def rows(self) -> Iterator[list[Any]]:
        """A header, then the rows of the answer's table."""
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """The answer's table as a DataFrame. It needs pandas."""
        require("pandas", "pandas")
        import pandas

        header, *rows = self.rows()
        return pandas.DataFrame(rows, columns=header)

    def __str__(self) -> str:
        return "\n".join(map(safe, self.summary().split("\n")))

    def _repr_html_(self) -> str:
        from html import escape

        def line(tag: str, cells: list[object]) -> str:
            texts = (escape(safe("" if cell is None else str(cell))) for cell in cells)
            return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"

        header, *rows = islice(self.rows(), _MOST_ROWS_SHOWN + 2)
        table = line("th", header) + "".join(line("td", row) for row in rows[:_MOST_ROWS_SHOWN])
        more = "<p>to_pandas() has all the rows.</p>" if len(rows) > _MOST_ROWS_SHOWN else ""
        summary = escape(str(self)).replace("\n", "<br>")
        # The classes keep a notebook from taking dollar signs for mathematics.
        start = '<div class="tex2jax_ignore mathjax_ignore">'
        return f"{start}<p>{summary}</p><table>{table}</table>{more}</div>"
