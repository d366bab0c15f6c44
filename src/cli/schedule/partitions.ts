// What a thread does with one partition of a catalogue. It finishes the output too, so that little has to come back.

import { isRefused, presentRefused } from "../../catalog/plant.js";
import { forecasterFor, quantileNames } from "../../demand/forecast.js";
import type { ForecastOptions } from "../../demand/types.js";
import { digestForecast, type ForecastResult, forecastByPeriod } from "../../job/forecasts.js";
import { scheduleByPeriod } from "../../job/tables.js";
import { allWarnings, plan } from "../../planning/review.js";
import type { Partition } from "../../planning/run.js";
import { finish } from "../../steps.js";
import { type Encoding, encode } from "./encode.js";

type Work = Partition & { encoding: Encoding };

export function schedulePartition(work: Work) {
  const { items, review } = finish(plan(work));
  const results = items.map(({ result }) => result);
  return { review, rows: encode(work.encoding, results, scheduleByPeriod) };
}

export function forecastPartition({ entries, options, encoding }: Work & { options: Required<ForecastOptions> }) {
  const forecastItem = forecasterFor(options);
  const results = entries.map((entry): ForecastResult => {
    if (isRefused(entry)) return presentRefused(entry);
    const result = forecastItem(entry.model);
    return { id: entry.id, ...result, warnings: allWarnings(result, entry.readerWarnings) };
  });
  const quantiles = quantileNames(options);
  return {
    digests: results.map(digestForecast),
    rows: encode(encoding, results, (block) => forecastByPeriod(block, quantiles)),
  };
}
