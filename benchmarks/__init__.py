"""Reorder Lab beside Python baselines. Start it with benchmarks/run."""
