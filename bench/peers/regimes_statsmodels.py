"""Fits each case with statsmodels' MarkovRegression, and prints its log-likelihood and the median time of a fit."""
import json
import statistics
import sys
import time
import warnings

import numpy as np
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

warnings.simplefilter("ignore")


def fit(case, seed):
    # Scaled values and no standard errors: its most reliable and quickest settings. It takes five EM steps from
    # each start, and runs BFGS from the best one alone.
    series = np.array(case["series"])
    scale = series.std()
    np.random.seed(seed)
    start = time.perf_counter()
    model = MarkovRegression(
        (series - series.mean()) / scale, case["regimes"], switching_variance=case["variance"] == "separate"
    )
    parameters = model.fit(search_reps=case["starts"], return_params=True)
    return model.loglike(parameters) - len(series) * np.log(scale), time.perf_counter() - start


results = []
for case in json.load(sys.stdin):
    likelihoods, seconds = zip(*(fit(case, seed) for seed in range(3)))
    results.append({"logLikelihood": float(np.nanmax(likelihoods)), "seconds": statistics.median(seconds)})
json.dump(results, sys.stdout)
