"""Solving designs once and for good: what the journal holds is never solved again."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from undercut.designs.quantity import Value
from undercut.designs.solver import Answer, Design, Solver
from undercut.errors import InputError
from undercut.sampling.journal import Journal, design_key
from undercut.sampling.pools import Pool
from undercut.sampling.progress import progress

Row = Mapping[str, Value]


class Campaign:
    """A solver with its fixed inputs, a journal, and a pool to solve in."""

    def __init__(
        self,
        solver: Solver,
        fixed: Row,
        journal: Journal,
        pool: Pool,
        retry_failed: bool = False,
    ) -> None:
        self.solver, self._fixed, self._journal, self._pool = solver, fixed, journal, pool
        self._retry_failed = retry_failed
        self._attempted: set[int] = set()
        self._retried: set[int] = set()
        self.solved = 0

    def complete(
        self, rows: Iterable[Row], total: int, label: str = "solving", again: bool = False
    ) -> None:
        """Solve those of the rows that are not in the journal. Rows may be a lazy stream.

        With `again`, those that failed in an earlier run are solved too.
        """
        running: set[int] = set()

        def missing(advance: Callable[[], None]) -> Iterator[tuple[tuple[int, Row], Design]]:
            for row in rows:
                key, design = self._keyed(row)
                if key is None or key in running or self._settled(key, again):
                    advance()
                else:
                    running.add(key)
                    yield (key, row), design

        with progress(label, total) as advance:

            def keep(entry: tuple[int, Row], answer: Answer) -> None:
                key, row = entry
                self._journal.add(key, dict(row), answer)
                running.discard(key)
                if answer.status == "failed":
                    self._attempted.add(key)
                self.solved += 1
                advance()

            self._pool.run(self.solver, missing(advance), keep)

    def has_failed(self, row: Row) -> bool:
        """Whether the journal holds a failure for the row."""
        key = self._keyed(row)[0]
        return key is not None and key in self._journal and self._journal[key].status == "failed"

    def answer(self, row: Row) -> Answer:
        """The answer for a row that has been completed."""
        key, design = self._keyed(row)
        answer: Answer = design if key is None else self._journal[key]
        amend = self.solver.amend
        return amend(design, answer) if amend and answer.status == "ok" else answer

    def solve(
        self, rows: Sequence[Row], label: str = "solving", again: bool = False
    ) -> list[Answer]:
        self.complete(rows, len(rows), label, again)
        return [self.answer(row) for row in rows]

    def solve_twice(self, rows: Sequence[Row], label: str = "solving") -> list[Answer]:
        """Like `solve`, but a row counts as failed only if a second try in this run fails too."""
        answers = zip(rows, self.solve(rows, label, again=True), strict=True)
        if failed := [row for row, answer in answers if answer.status == "failed"]:
            keys = {key for key, _ in map(self._keyed, failed) if key is not None}
            self._attempted -= keys - self._retried
            self._retried |= keys
            self.complete(failed, len(failed), label, again=True)
        return [self.answer(row) for row in rows]

    def _keyed(self, row: Row) -> tuple[int | None, Design]:
        """The key and the design, or None and the answer that says why there is no design."""
        try:
            design = self.solver.design({**self._fixed, **row})
        except InputError as error:
            return None, Answer(status="invalid", message=str(error))
        return design_key(self.solver, design), design

    def _settled(self, key: int, again: bool) -> bool:
        if key not in self._journal:
            return False
        may_retry = (again or self._retry_failed) and key not in self._attempted
        return not may_retry or self._journal[key].status != "failed"
