// What a thread does with one partition of a catalogue. It finishes the output too, so that little has to come back.

import { type Id, isRefused, presentRefused, type Refused } from "../../catalog/plant.js";
import { forecasterFor, quantileNames } from "../../demand/forecast.js";
import type { DemandModel } from "../../demand/predictive.js";
import type { ForecastOptions } from "../../demand/types.js";
import type { Warning } from "../../errors.js";
import { digestForecast, type ForecastResult, forecastByPeriod } from "../../job/forecasts.js";
import { scheduleByPeriod } from "../../job/tables.js";
import { allWarnings, plan } from "../../planning/review.js";
import type { Partition } from "../../planning/run.js";
import { finish } from "../../steps.js";
import { type Encoding, encode } from "./encode.js";

export function schedulePartition({ encoding, ...partition }: Partition & { encoding: Encoding }) {
  const { items, review } = finish(plan(partition));
  return {
    review,
    rows: encode(
      encoding,
      items.map(({ result }) => result),
      scheduleByPeriod,
    ),
  };
}

export interface ForecastPartition {
  entries: ({ id: Id; model: DemandModel; readerWarnings: Warning[] } | Refused)[];
  options: Required<ForecastOptions>;
  encoding: Encoding;
}

export function forecastPartition({ entries, options, encoding }: ForecastPartition) {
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
