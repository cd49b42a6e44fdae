"""(s,S) with a backlog in stockpyl's simulator."""

from typing import Any

from stockpyl.sim import simulation
from stockpyl.supply_chain_network import single_stage_system

from benchmarks.study import Cell, Floats


def cost(cell: Cell, reorder_point: float, order_up_to: float, demand: Floats | None = None, seed: int = 0) -> float:
    """Return the cost of one replication, whose demand stockpyl draws unless it is given."""
    source: dict[str, Any] = {"demand_type": "N", "mean": cell.mean, "standard_deviation": cell.sd}
    if demand is not None:
        source = {"demand_type": "D", "demand_list": demand.tolist()}
    network = single_stage_system(
        holding_cost=cell.holding,
        stockout_cost=cell.shortage,
        # stockpyl orders at the end of a period, where we do at the start of the next.
        shipment_lead_time=cell.lead + 1,
        initial_inventory_level=cell.initial_stock,
        policy_type="sS",
        reorder_point=reorder_point,
        order_up_to_level=order_up_to,
        **source,
    )
    total = simulation(network, cell.periods, rand_seed=seed, progress_bar=False, consistency_checks="N")
    # It charges holding on the closing stock, where we do on the opening stock.
    last = network.nodes[0].state_vars[cell.periods - 1]
    return float(total - last.holding_cost_incurred + cell.holding * cell.initial_stock)
