"""The same work in Python, with NumPy, HiGHS, Numba, Optuna and stockpyl."""
