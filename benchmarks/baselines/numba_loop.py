"""(s,S) with a backlog as a compiled loop. It works out the cost and no other metric."""

import numba
import numpy as np

from benchmarks.study import Floats

# The lead time, initial stock, holding and shortage rates, reorder point, order-up-to level, and demand's mean and sd.
System = tuple[int, float, float, float, float, float, float, float]


@numba.njit(fastmath=True)
def costs(system: System, count: int, periods: int, rng: np.random.Generator, recorded: Floats | None) -> Floats:
    """Return each replication's cost. Demand is drawn unless it is recorded, a choice that Numba compiles away."""
    lead, initial_stock, holding, shortage, reorder_point, order_up_to, mean, sd = system
    result, due = np.empty(count), np.zeros(periods + lead)
    for i in range(count):
        stock, position, held, short = initial_stock, initial_stock, 0.0, 0.0
        for t in range(periods):
            demand = -1.0
            if recorded is not None:
                demand = recorded[t, i]
            while demand < 0:
                demand = mean + sd * rng.standard_normal()
            order = order_up_to - position if position <= reorder_point else 0.0
            due[t + lead] = order
            position += order - demand
            held += max(stock, 0.0)
            stock += due[t] - demand
            short += max(-stock, 0.0)
        result[i] = holding * held + shortage * short
    return result
