"""A matching of greatest gain, in exact whole numbers. SciPy's works in floats."""

from collections.abc import Mapping, Sequence


def best_matching(gains: Sequence[Mapping[int, int]]) -> dict[int, int]:
    """The row of each column that is matched. `gains[row]` has the columns that the row may take.

    >>> best_matching([{0: 5, 1: 4}, {0: 3}, {1: -1}])
    {0: 1, 1: 0}
    """
    # The Hungarian method. Each row has a column of its own, ~row, that stands for staying out.
    choices = [{**row, ~index: 0} for index, row in enumerate(gains)]
    row_at: dict[int, int] = {}
    price = {column: 0 for row in choices for column in row}
    for newcomer in range(len(choices)):
        losses: dict[int, int] = {}
        settled: dict[int, int] = {}
        came_from: dict[int, int | None] = {}
        row, left, loss = newcomer, None, 0
        while True:
            for column, gain in choices[row].items():
                total = loss + price[column] - gain
                if column not in settled and (column not in losses or total < losses[column]):
                    losses[column], came_from[column] = total, left
            left = min(losses, key=losses.__getitem__)
            settled[left] = losses.pop(left)
            if left not in row_at:
                break
            row = row_at[left]
            loss = settled[left] + choices[row][left] - price[left]
        for column, reached_at in settled.items():
            price[column] += settled[left] - reached_at
        while (earlier := came_from[left]) is not None:
            row_at[left], left = row_at[earlier], earlier
        row_at[left] = newcomer
    return {column: row_at[column] for column in sorted(row_at) if column >= 0}
