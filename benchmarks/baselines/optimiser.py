"""Hindsight plans and OSAO orders from HiGHS."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.baselines.program import build, new_solver, solve
from benchmarks.baselines.simulator import Policy
from benchmarks.study import Cell, Floats, Scenarios

# Returns the optimal orders, with a row for each period and a column for each replication.
Planner = Callable[[Cell, Scenarios], Floats]


def _net_demand(cell: Cell, scenarios: Scenarios) -> Floats:
    """Return the balances' right-hand sides, a row for each replication."""
    net = scenarios.demand[cell.lead :].T.copy()
    net[:, 0] -= cell.initial_stock
    return net


def plan_fresh(cell: Cell, scenarios: Scenarios, presolve: bool = False, primal: bool = False) -> Floats:
    """Solve each scenario from nothing. The arrays are built once if the lead time is fixed."""
    highs, net = new_solver(presolve, primal), _net_demand(cell, scenarios)
    placed, orders = np.arange(cell.horizon - cell.lead), np.zeros_like(net)
    program = build(cell, placed, np.full_like(placed, cell.lead))
    for i, demand in enumerate(net):
        if scenarios.lead_time is not None:
            program = build(cell, placed, scenarios.lead_time[: len(placed), i])
        program.row_lower[: cell.horizon] = program.row_upper[: cell.horizon] = demand
        program.load(highs)
        orders[i, : len(placed)] = solve(highs)[: len(placed)]
    return orders.T


def plan_warm(cell: Cell, scenarios: Scenarios) -> Floats:
    """Keep one model and its basis, and change only bounds.

    Each period has a column for every possible lead time, and all but the drawn one are held at 0.
    """
    highs, net = new_solver(), _net_demand(cell, scenarios)
    ordering = cell.horizon - cell.lead
    placed, lead = np.repeat(np.arange(ordering), len(cell.leads)), np.tile(cell.leads, ordering)
    build(cell, placed, lead).load(highs)
    balances, columns = np.arange(cell.horizon, dtype=np.int32), np.arange(len(placed), dtype=np.int32)
    zero, solutions = np.zeros(len(placed)), np.empty((len(net), len(placed)))
    upper = None if scenarios.lead_time is None else np.where(scenarios.lead_time[placed].T == lead, np.inf, 0.0)
    for i, demand in enumerate(net):
        highs.changeRowsBounds(len(balances), balances, demand, demand)  # type: ignore[attr-defined,unused-ignore]
        if upper is not None:
            highs.changeColsBounds(len(columns), columns, zero, upper[i])
        solutions[i] = solve(highs)[: len(placed)]
    return np.pad(solutions.reshape(len(net), ordering, -1).sum(2), ((0, 0), (0, cell.lead))).T


def osao_by_solver(cell: Cell) -> Policy:
    """Return Algorithms 1 and 2 of Roth, Bhaya and Kaszkurewicz: a program over D + 1 periods for every order."""
    window = replace(cell, periods=cell.lead + 1, lookahead=0, storage_capacity=math.inf)
    highs, program = new_solver(), build(window, np.array([0]), np.array([cell.lead]))

    def order(t: int, stock: Floats, in_transit: Floats, due: Floats, past: Floats) -> Floats:
        net = np.vstack([past, past[-1]]) - due[: window.horizon]
        net[0] -= stock
        room, orders = np.maximum(cell.shipping_capacity - in_transit + due[1], 0), np.empty_like(stock)
        for i, demand in enumerate(net.T):
            program.row_lower[:-1] = program.row_upper[:-1] = demand
            program.row_upper[-1] = room[i]
            program.load(highs)
            orders[i] = solve(highs)[0]
        return orders

    return order
