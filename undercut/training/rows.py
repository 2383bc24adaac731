"""The rows that one target is learned from."""

from dataclasses import dataclass

import numpy as np

from undercut._arrays import Columns, Floats, Ints, Mask
from undercut.errors import InputError

MIN_ROWS, MIN_DESIGNS = 5, 3
# Repeats that agree this closely, as a share of the output's range, are copies of one result.
_COPY = 1e-7


@dataclass(frozen=True)
class Rows:
    """Where `bound` is set, the true value lies above `y`. Repeats share their `design`.

    `places` are the rows' numbers in the table that they came from.
    """

    columns: Columns
    y: Floats
    bound: Mask
    design: Ints
    places: Ints

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: Ints | Mask | slice) -> "Rows":
        columns = {name: column[chosen] for name, column in self.columns.items()}
        return Rows(
            columns, self.y[chosen], self.bound[chosen], self.design[chosen], self.places[chosen]
        )

    @property
    def designs(self) -> int:
        return len(np.unique(self.design))

    @property
    def results(self) -> int:
        return int((~self.bound).sum())

    @property
    def vary(self) -> bool:
        """Whether the results differ, beyond round-off, over two designs or more."""
        results = self[~self.bound]
        return results.designs > 1 and bool(np.ptp(results.y) > 1e-12 * abs(results.y).max())


def usable(
    name: str, columns: Columns, y: Floats, bound: Mask | None, seed: int
) -> tuple[Rows, list[str]]:
    """The rows that have a value, shuffled, and what the user must know about them."""
    notes, known = [], np.flatnonzero(np.isfinite(y))
    if len(known) < len(y):
        notes.append(
            f"{len(y) - len(known)} of {len(y)} rows failed or have no {name}, and were left out."
        )
    records = np.rec.fromarrays([column[known] for column in columns.values()])
    _, first, design = np.unique(records, return_index=True, return_inverse=True)
    bound = np.zeros(len(y), dtype=bool) if bound is None else bound
    kept = {item: column[known] for item, column in columns.items()}
    rows = Rows(kept, y[known], bound[known], design, known)
    if repeats := len(rows) - len(first):
        leaders = rows[first[design]]
        same = abs(rows.y - leaders.y) <= _COPY * np.ptp(rows.y)
        if (same & (rows.bound == leaders.bound)).all():
            # Two specimens that both ran out are two findings, though their rows are alike.
            rows = rows[rows.bound | (rows.places == leaders.places)]
        if copies := len(known) - len(rows):
            notes.append(f"{copies} rows are exact copies of another, and count once.")
        else:
            notes.append(f"{repeats} rows repeat another's inputs; each counts as a separate test.")
    if run_outs := len(rows) - rows.results:
        notes.append(
            f"{run_outs} of {len(rows)} rows are run-outs, and count as lower bounds on {name}."
        )
    _check(name, rows[~rows.bound], " besides the run-outs" * bool(run_outs))
    return rows[np.random.default_rng(seed).permutation(len(rows))], notes


def _check(name: str, results: Rows, aside: str) -> None:
    if len(results) < MIN_ROWS or results.designs < MIN_DESIGNS:
        raise InputError(
            f"{name} has {len(results)} results at {results.designs} distinct designs{aside}; "
            f"training needs {MIN_ROWS} results, at {MIN_DESIGNS} designs or more"
        )
    if not results.vary:
        raise InputError(
            f"{name} is {results.y[0]:g} in every row{aside}: there is nothing to learn"
        )
