"""The lost-sales plant with measured capacities, vectorised across replications."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.study import Cell, Floats, Scenarios

# Arguments: the period, stock, goods in transit, arrivals from today on, and the last D demands.
Policy = Callable[[int, Floats, Floats, Floats, Floats], Floats]


@dataclass(frozen=True)
class Paths:
    """What happened, with a row for each scored period."""

    stock: Floats  # opening, with one more row for the last close
    in_transit: Floats
    orders: Floats
    arrivals: Floats
    sales: Floats
    demand: Floats


def draw(cell: Cell, count: int, rng: np.random.Generator) -> Scenarios:
    demand = rng.normal(cell.mean, cell.sd, (cell.lead + cell.horizon, count))
    while (negative := demand < 0).any():
        demand[negative] = rng.normal(cell.mean, cell.sd, np.count_nonzero(negative))
    if len(cell.leads) == 1:
        return Scenarios(demand, None)
    return Scenarios(demand, rng.integers(cell.leads.start, cell.leads.stop, (cell.horizon, count)))


def simulate(cell: Cell, policy: Policy, scenarios: Scenarios) -> Paths:
    """Run the scored periods, all of which must be open to orders."""
    periods, lead, demand = cell.periods, cell.lead, scenarios.demand
    count = demand.shape[1]
    stock, in_transit = np.empty((periods + 1, count)), np.zeros((periods + 1, count))
    orders, sales = np.empty((periods, count)), np.empty((periods, count))
    due, lanes = np.zeros((periods + cell.leads.stop, count)), np.arange(count)
    stock[0] = cell.initial_stock
    for t in range(periods):
        order = np.maximum(policy(t, stock[t], in_transit[t], due[t:], demand[t : t + lead]), 0, out=orders[t])
        if scenarios.lead_time is None:
            due[t + lead] = order
        else:
            due[t + scenarios.lead_time[t], lanes] += order
        ready = stock[t] + due[t]
        np.minimum(demand[lead + t], ready - cell.reserve, out=sales[t])
        np.subtract(ready, sales[t], out=stock[t + 1])
        np.subtract(in_transit[t] + order, due[t + 1], out=in_transit[t + 1])
    return Paths(stock, in_transit[:-1], orders, due[:periods], sales, demand[lead : lead + periods])
