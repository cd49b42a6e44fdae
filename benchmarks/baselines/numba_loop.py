"""(s,S) with a backlog as a compiled loop. It works out the cost and no other metric."""

import numba
import numpy as np

from benchmarks.study import Floats

# The lead time, initial stock, holding and shortage rates, reorder point and order-up-to level.
System = tuple[int, float, float, float, float, float]


@numba.njit(fastmath=True)
def cost(system: System, demand: Floats) -> float:
    lead, stock, holding, shortage, reorder_point, order_up_to = system
    due, position, held, short = np.zeros(len(demand) + lead), stock, 0.0, 0.0
    for t in range(len(demand)):
        order = order_up_to - position if position <= reorder_point else 0.0
        due[t + lead] = order
        position += order - demand[t]
        held += max(stock, 0.0)
        stock += due[t] - demand[t]
        short += max(-stock, 0.0)
    return holding * held + shortage * short


@numba.njit(fastmath=True)
def sample_costs(system: System, mean: float, sd: float, periods: int, count: int, rng: np.random.Generator) -> Floats:
    costs, demand = np.empty(count), np.empty(periods)
    for i in range(count):
        for t in range(periods):
            draw = -1.0
            while draw < 0:
                draw = mean + sd * rng.standard_normal()
            demand[t] = draw
        costs[i] = cost(system, demand)
    return costs
