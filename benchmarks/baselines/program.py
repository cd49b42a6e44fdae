"""The hindsight problem as a plain linear program in arrays."""

from dataclasses import dataclass

import highspy
import numpy as np

from benchmarks.study import Cell, Floats, Integers

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


@dataclass
class Program:
    """Minimises the profit forgone.

    The columns are the orders, then each period's shortage, then its closing stock. The rows
    are each period's balance, then the shipping capacity of each period that is open to orders.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    starts: Integers
    rows: Integers
    values: Floats

    def load(self, highs: highspy.Highs) -> None:
        """Replace the solver's model, which also drops its basis."""
        sizes = len(self.cost), len(self.row_lower), len(self.values)
        columnwise, minimise, offset = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
        bounds = self.lower, self.upper, self.row_lower, self.row_upper
        continuous = np.zeros(len(self.cost), np.int32)
        highs.passModel(
            *sizes, columnwise, minimise, offset, self.cost, *bounds, self.starts, self.rows, self.values, continuous
        )


def build(cell: Cell, placed: Integers, lead: Integers) -> Program:
    """Return the program of the given orders, with no demand yet. Lead times are at least 2."""
    horizon, ordering, discount = cell.horizon, cell.horizon - cell.lead, cell.discount
    period, arrival, orders = np.arange(horizon), placed + lead, len(placed)
    # Nothing is charged past the horizon.
    weight = np.concatenate([discount, np.zeros(cell.leads.stop)])
    elapsed = np.cumsum(weight)
    order_cost = cell.handling * (weight[placed] + weight[arrival]) + cell.shipping * (
        elapsed[arrival - 1] - elapsed[placed]
    )

    # An order enters the balance as it arrives, and takes shipping capacity until two periods before.
    away = placed[:, None] + np.arange(cell.leads.stop - 2)
    order_rows = np.column_stack([arrival, horizon + away])
    present = np.column_stack([arrival < horizon, (away < arrival[:, None] - 1) & (away < ordering)])
    stock_rows = np.repeat(period, 2)[1:]
    rows = np.concatenate([order_rows[present], period, stock_rows])
    values = np.ones(len(rows))
    values[-len(stock_rows) :: 2] = -1
    counts = np.concatenate([present.sum(1), np.ones(horizon, np.int64), np.full(horizon, 2)])

    lower, upper = np.zeros(orders + 2 * horizon), np.full(orders + 2 * horizon, np.inf)
    lower[-horizon:], upper[-horizon:] = cell.reserve, cell.storage_capacity
    cost = np.concatenate([order_cost, (cell.price + cell.shortage) * discount, cell.holding * weight[1 : horizon + 1]])
    row_lower, row_upper = np.full(horizon + ordering, -np.inf), np.full(horizon + ordering, float(cell.shipping_capacity))
    row_lower[:horizon] = row_upper[:horizon] = 0
    return Program(cost, lower, upper, row_lower, row_upper, np.cumsum(counts) - counts, rows, values)


def new_solver(presolve: bool = False, primal: bool = False) -> highspy.Highs:
    """Return HiGHS on one thread. On small programs, presolving takes longer than it saves."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "on" if presolve else "off")
    highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX if primal else _DUAL_SIMPLEX)
    return highs


def solve(highs: highspy.Highs) -> list[float]:
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
    return highs.getSolution().col_value
