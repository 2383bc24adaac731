"""Who gave the predictions of an analysis that ran on a shipped surrogate."""

from undercut.designs.record import Record


class Predictions(Record):
    """How many came from the `shipped` surrogate, and how many from a model `fitted` beyond it."""

    shipped: int
    fitted: int

    @property
    def sentence(self) -> str:
        if not self.fitted:
            return f"The shipped surrogate gave all {self.shipped:,} predictions."
        return (
            f"The shipped surrogate gave {self.shipped:,} predictions. It has no value for "
            f"{self.fitted:,} more points, which were predicted by a model trained on samples.csv."
        )
