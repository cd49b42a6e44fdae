"""Draw each policy's efficiency over a grid of demand means and deviations.

    experiment run paper/figure-17
    python surface.py out/paper/figure-17 surface.png

Needs pandas, pyarrow and matplotlib.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd


def draw(folder: Path, picture: Path) -> None:
    summary = pd.read_parquet(folder / "summary")
    summary = summary[summary["policy"] != "hindsight"]
    print(summary.groupby("policy")["efficiency"].agg(["mean", "min"]))

    axes = plt.figure(figsize=(9, 6), layout="constrained").add_subplot(projection="3d")
    for policy, rows in summary.groupby("policy"):
        surface = rows.pivot(index="demand_sd", columns="demand_mean", values="efficiency")
        mean, sd = np.meshgrid(surface.columns, surface.index)
        axes.plot_surface(mean, sd, surface.to_numpy(), alpha=0.6, label=str(policy))
    axes.set(xlabel="demand mean", ylabel="demand sd", zlabel="efficiency")
    axes.legend(loc="upper left", bbox_to_anchor=(1.1, 1))
    plt.savefig(picture, bbox_inches="tight")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(Path(sys.argv[1]), Path(sys.argv[2]))
