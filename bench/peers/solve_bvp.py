"""SciPy's solve_bvp on the paper's model, at the cheapest of many settings that reaches the accuracy asked for.

It is given every advantage: half the domain, exact Jacobians, and the best start, first mesh and tolerance in hindsight.
"""
import json
import statistics
import sys
import time

import numpy as np
from scipy.integrate import solve_bvp


def solver(model):
    radius = model["limit"]
    column = lambda field: np.array([[regime[field]] for regime in model["regimes"]], dtype=float)
    diffusion, holding = column("volatility") ** 2 / 2, column("holding")
    rates = np.array(model["switching"], dtype=float)
    decay = np.diag(column("discount")[:, 0] + rates.sum(axis=1)) - rates
    constant = np.block([[np.zeros((2, 2)), np.eye(2)], [decay / diffusion, np.zeros((2, 2))]])
    at_centre, at_limit = np.diag([0.0, 0, 1, 1]), np.diag([1.0, 1, 0, 0])

    def equation(x, y):
        return np.vstack([y[2:], (decay @ y[:2] + y[2:] ** 2 / 4 - holding * x**2) / diffusion])

    def jacobian(x, y):
        full = np.repeat(constant[:, :, None], x.size, axis=2)
        full[2, 2], full[3, 3] = y[2:] / (2 * diffusion)
        return full

    def run(start, nodes, tolerance):
        x = np.linspace(0, radius, nodes)
        root = np.sqrt(holding)
        inner = x**2 < radius**2 / 2
        guess = {
            "zero": lambda: np.zeros((4, nodes)),
            "bound": lambda: np.vstack([root * (radius**2 - x**2), -2 * root * x]),
            "noiseless": lambda: np.vstack(
                [root * np.where(inner, x**2, radius**2 - x**2), 2 * root * x * np.where(inner, 1, -1)]
            ),
        }[start]()
        return solve_bvp(
            equation,
            lambda centre, limit: np.concatenate([limit[:2], centre[2:]]),
            x,
            guess,
            fun_jac=jacobian,
            bc_jac=lambda centre, limit: (at_centre, at_limit),
            tol=tolerance,
            max_nodes=5000,
        )

    return run


def seconds(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cheapest(case, accuracy):
    run = solver(case["model"])
    points, exact = np.array(case["points"]), np.array(case["values"])
    sufficient = []
    for start in ("zero", "bound", "noiseless"):
        for nodes in (11, 41, 81, 161, 401):
            for tolerance in (1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5):
                result = run(start, nodes, tolerance)
                if not result.success:
                    break
                if np.abs(result.sol(points)[:2] - exact).max() <= accuracy * np.abs(exact).max():
                    setting = (start, nodes, tolerance)
                    sufficient.append((seconds(lambda: run(*setting), 3), setting))
                    break
    finalists = [setting for _, setting in sorted(sufficient)[:3]]
    best, setting = min((seconds(lambda: run(*setting), 21), setting) for setting in finalists)
    return {"seconds": best, "start": setting[0], "nodes": setting[1], "tolerance": setting[2]}


np.seterr(all="ignore")
request = json.load(sys.stdin)
json.dump(cheapest(request, request["accuracy"]), sys.stdout)
