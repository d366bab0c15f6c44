"""The paper's monotone sweep in NumPy and in Numba, on the same half grid and for the same passes as ours."""
import json
import statistics
import sys
import time

import numba
import numpy as np

request = json.load(sys.stdin)
model, points, passes = request["model"], request["points"], request["passes"]
column = lambda field: np.array([[regime[field]] for regime in model["regimes"]], dtype=float)
variance = column("volatility") ** 2
rates = np.array([[model["switching"][0][1]], [model["switching"][1][0]]])
damping = np.array(request["lambda"])[:, None]
spacing = 2 * model["limit"] / (points - 1)
inner = points // 2

# Each row: the mirror of point 1, the points from the centre outward, the limit.
pull = 1 / (2 - damping * spacing**2)
weight = pull * spacing**2
base = -weight * (column("holding") * (np.arange(inner) * spacing) ** 2 / variance**2 + damping)
own = -weight * 2 * (rates + column("discount")) / variance
other = weight * 2 * rates * variance[::-1] / variance**2


def with_numpy():
    u = np.ones((2, inner + 2))
    middle, left, right = u[:, 1:-1], u[:, :-2], u[:, 2:]
    coupling = np.array([[own[0, 0], other[0, 0]], [other[1, 0], own[1, 0]]])
    logs, rate, beside = np.empty((3, 2, inner))
    for _ in range(passes):
        np.log(middle, out=logs)
        np.dot(coupling, logs, out=rate)
        rate += base
        rate *= middle
        np.add(left, right, out=beside)
        beside *= pull
        np.add(beside, rate, out=middle)
        u[:, 0] = u[:, 2]
    return u


@numba.njit(fastmath=True, error_model="numpy")
def sweep(pull, base, own, other, passes):
    inner = base.shape[1]
    u, following, logs = np.ones((2, inner + 2)), np.ones((2, inner + 2)), np.empty((2, inner))
    for _ in range(passes):
        for i in range(2):
            for k in range(inner):
                logs[i, k] = np.log(u[i, k + 1])
        for i in range(2):
            a, b, w = own[i, 0], other[i, 0], pull[i, 0]
            for k in range(inner):
                rate = base[i, k] + a * logs[i, k] + b * logs[1 - i, k]
                following[i, k + 1] = w * (u[i, k] + u[i, k + 2]) + u[i, k + 1] * rate
            following[i, 0] = following[i, 2]
        u, following = following, u
    return u


def measure(work):
    centre = -2 * variance[0, 0] * np.log(work()[0, 1])
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return {"seconds": statistics.median(times), "centre": centre}


json.dump({"NumPy": measure(with_numpy), "Numba": measure(lambda: sweep(pull, base, own, other, passes))}, sys.stdout)
