"""Plain Monte Carlo for a two-regime case of the paper, in Numba: the same scheme, step and horizon as ours."""
import json
import sys
import time

import numpy as np
from numba import njit


@njit(fastmath=True)
def run(paths, dt, horizon, limit, drifts, volatility, discount, holding, leave):
    np.random.seed(1)
    cells = drifts.shape[1] - 1
    per_unit = cells / (2 * limit)
    total = squares = 0.0
    steps = 0
    for _ in range(paths):
        stock = clock = cost = 0.0
        weight = 1.0
        regime = 0
        running = True
        while running and clock < horizon:
            stay = min(np.random.standard_exponential() / leave[regime], horizon - clock)
            clock += stay
            row = drifts[regime]
            place = (stock + limit) * per_unit
            cell = min(int(place), cells - 1)
            drift = row[cell] + (row[cell + 1] - row[cell]) * (place - cell)
            rate = weight * (drift * drift + holding[regime] * stock * stock)
            step = dt
            noise = volatility[regime] * np.sqrt(dt)
            decay = np.exp(-discount[regime] * dt)
            while stay > 0:
                if stay < dt:
                    step = stay
                    noise = volatility[regime] * np.sqrt(step)
                    decay = np.exp(-discount[regime] * step)
                stay -= step
                steps += 1
                guess = stock + drift * step + noise * np.random.standard_normal()
                gaps = (limit - abs(stock)) * (limit - abs(guess))
                if gaps < 8 * noise * noise and 2 * gaps < noise * noise * np.random.standard_exponential():
                    running = False
                    break
                place = (guess + limit) * per_unit
                cell = min(int(place), cells - 1)
                rise = row[cell + 1] - row[cell]
                there = row[cell] + rise * (place - cell)
                correction = 0.5 * step * (there - drift) * (1 + 0.5 * step * rise * per_unit)
                stock = guess + correction
                drift = there + rise * per_unit * correction
                weight *= decay
                before = rate
                rate = weight * (drift * drift + holding[regime] * stock * stock)
                cost += 0.5 * step * (before + rate)
            regime = 1 - regime
        total += cost
        squares += cost * cost
    return total / paths, np.sqrt(squares / paths - (total / paths) ** 2), steps


case = json.load(sys.stdin)
tables = [np.array(case[name], float) for name in ("drifts", "volatility", "discount", "holding", "leave")]
timings = []
for _ in range(6):
    start = time.perf_counter()
    mean, deviation, steps = run(case["paths"], case["dt"], float(case["horizon"]), float(case["limit"]), *tables)
    timings.append(time.perf_counter() - start)
print(json.dumps({"seconds": np.median(timings[1:]), "mean": mean, "deviation": deviation, "steps": steps}))
