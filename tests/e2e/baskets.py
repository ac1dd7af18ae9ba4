"""Made-up prices and weights, for the tests of aggregation."""

import naive_aggregation
import numpy as np
from program import month

NAMES = ["food", "energy", "goods", "services"]
ROWS = 84


class Basket:
    """Four parts, new weights each January, and a total that follows the rule from row 11."""

    def __init__(self, rule, every=12):
        random = np.random.default_rng(3)
        steps = random.normal([0.002, 0.01, -0.003, 0.004], [0.01, 0.04, 0.005, 0.003], (ROWS, 4))
        self.x = [90, 40, 120, 100] * np.exp(np.cumsum(steps, axis=0))
        self.weights = {row: random.uniform(50, 400, 4) for row in range(0, ROWS, every)}
        self.rule = rule

    def total(self):
        total = naive_aggregation.index(self.rule, self.x, self.weights)
        total[: {"weighted": 12, "overlap": 0}.get(self.rule, 11)] = np.nan
        return total if self.rule == "weighted" else 100 * total

    def write(self, aggcast, total=None, unit=1):
        """The data file, and the options that go with it."""
        columns = {"total": self.total() if total is None else total}
        rows = sorted(self.weights)
        table = unit * np.array([self.weights[row] for row in rows])
        weights = dict(zip(NAMES, table.T, strict=True))
        return aggcast.write("data.csv", columns | dict(zip(NAMES, self.x.T, strict=True))), {
            "weights": aggcast.write("weights.csv", weights, [month(row) for row in rows]),
            "aggregation": self.rule,
            "units": "level",
            "components": "rest",
        }


def by_period(run, table, column, width, **where):
    """A row for each date, and a column for each series."""
    return run.column(table, column, **where).reshape(-1, width)
