"""Solve procurement problems, given as JSON, as linear programs on a midpoint grid."""

import json
import sys

import highspy
import numpy as np

N = 4000


def solve(p):
    step = p["horizon"] / N
    t = (np.arange(N) + 0.5) * step
    names = ("price", "demand", "holding", "backlog")
    price, demand, holding, backlog = (eval(p[name], {"sin": np.sin, "t": t}) for name in names)
    weight = np.exp(-p["discount_rate"] * t)
    # Columns: purchases, then stock held and owed at the end of each step.
    cost = np.concatenate([price * weight, holding * weight * step, backlog * weight * step])
    lower, upper = np.zeros(3 * N), np.repeat([np.inf, p["storage_capacity"], p["backlog_limit"]], N)
    lower[2 * N - 1] = upper[2 * N - 1] = max(0, p["final_stock"])
    lower[-1] = upper[-1] = max(0, -p["final_stock"])
    h = highspy.Highs()
    h.setOptionValue("output_flag", False)
    h.addVars(3 * N, lower, upper)
    h.changeColsCost(3 * N, np.arange(3 * N), cost)
    h.addRow(*[demand[0] * step - p["initial_stock"]] * 2, 3, [0, N, 2 * N], [1, -1, 1])
    for i in range(1, N):
        h.addRow(*[demand[i] * step] * 2, 5, [i, N + i, 2 * N + i, N + i - 1, 2 * N + i - 1], [1, -1, 1, 1, -1])
    h.run()
    return h.getInfo().objective_function_value


print(json.dumps([solve(p) for p in json.load(sys.stdin)]))
