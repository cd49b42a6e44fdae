"""A whole study: three policies and hindsight on shared scenarios, written to Parquet."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.baselines import metrics, policies
from benchmarks.baselines.optimiser import Planner
from benchmarks.baselines.simulator import Policy, simulate
from benchmarks.study import Cell, Scenarios, Study


@dataclass(frozen=True)
class Method:
    """The two choices that tell the whole-run baselines apart."""

    plan: Planner
    osao: Callable[[Cell], Policy] = policies.osao


def _cell_table(study: Study, method: Method, index: int, scenarios: Scenarios) -> pa.Table:
    cell, count = study.cells[index], scenarios.demand.shape[1]
    given = {policy["type"]: {key: x for key, x in policy.items() if not isinstance(x, str)} for policy in study.policies}
    rules = {
        "osao": method.osao(cell),
        "apiobpcs": policies.apiobpcs(**given["apiobpcs"]),
        "ss": policies.ss_on_stock(**given["ss"]),
        "hindsight": policies.planned(method.plan(cell, scenarios)),
    }
    results = [metrics.columns(cell, simulate(cell, rule, scenarios)) for rule in rules.values()]
    columns = {name: np.concatenate([result[name] for result in results]) for name in results[0]}
    best, rows = np.tile(results[-1]["profit"], len(rules)), count * len(rules)
    policy = np.repeat(np.arange(len(rules), dtype=np.int8), count)
    return pa.table(
        {
            "cell": np.full(rows, index),
            "demand_mean": np.full(rows, cell.mean),
            "demand_sd": np.full(rows, cell.sd),
            "replication": np.tile(np.arange(count), len(rules)),
            "policy": pa.DictionaryArray.from_arrays(policy, list(rules)),
            **columns,
            "efficiency": pa.array(columns["profit"] / best, mask=best <= 0),
            "regret": best - columns["profit"],
            "objective": pa.nulls(rows, pa.float64()),
            "gap": pa.array(np.zeros(rows), mask=policy != len(rules) - 1),
        }
    )


def run(study: Study, method: Method, cells: Iterable[tuple[int, Scenarios]], path: Path) -> None:
    """Write the replications table of some cells, without compression, as Reorder Lab does."""
    table = pa.concat_tables(_cell_table(study, method, index, scenarios) for index, scenarios in cells)
    repetitive = ["cell", "demand_mean", "demand_sd", "policy"]
    pq.write_table(table, path, compression="none", use_dictionary=repetitive, write_statistics=repetitive)
