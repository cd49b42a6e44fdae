"""Solve a model file with HiGHS on one thread; print its optimum and CPU seconds."""

import sys
import time

import highspy

# A quick solve is repeated, and the shortest time counts.
MOST_RUNS = 5
ENOUGH_SECONDS = 1.0


def solve(path: str) -> tuple[float, float]:
    """Return the optimum and the time of the solve alone, without reading the file."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call,unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    start = time.process_time()
    highs.run()
    seconds = time.process_time() - start
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {highs.getModelStatus()}")
    return highs.getObjectiveValue(), seconds


def main() -> None:
    """Solve the file that the command line names."""
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        optimum, seconds = solve(sys.argv[1])
        times.append(seconds)
    print(optimum, min(times))


if __name__ == "__main__":
    main()
