import {
  BACKLOG_SUM,
  CAPACITY_SUM,
  DEMAND_SUM,
  LOST_SUM,
  SCRAPPED_SUM,
  SERVICE_SUMS,
  STOCK_SUM,
  UNMET_SUM,
} from "../../../build/simulation.js";
import { percentage, rounded } from "../../check/wording.js";
import { sum } from "../../collections.js";
import type { Warning } from "../../errors.js";
import { countOf, histogram, levelsAt, nameQuantiles, QUANTILE_SHARES, quantiles, tailMean } from "./sketch.js";
import { type Heading, type Tally, timeAt } from "./tally.js";
import type { CostSummary, Run, Service, StockBands, Trajectory } from "./types.js";

/** Below this many paths a standard error is itself too uncertain to lean on. */
const FEW_PATHS = 30;
const LARGE_SHARE_AFTER_HORIZON = 0.05;

function summariseCost({ unit, estimate, plain, parts, costs }: Tally, paths: number): CostSummary {
  const deviation = ([, squares = 0]: number[]) => unit * Math.sqrt(Math.max(squares, 0) / Math.max(paths - 1, 1));
  const total = sum(parts);
  const share = (index: number) => (total === 0 ? 0 : (parts[index] as number) / total + 0);
  return {
    mean: unit * (estimate[0] as number),
    standardError: deviation(estimate) / Math.sqrt(paths),
    standardDeviation: deviation(plain),
    min: costs.min,
    max: costs.max,
    quantiles: quantiles(costs),
    tailMean: tailMean(costs, 0.05),
    shares: { production: share(0), holding: share(1), boundary: share(2), afterHorizon: share(3) },
    histogram: histogram(costs),
  };
}

function summariseService({ goods, service, time }: Tally, dt: number): Service[] {
  return goods.map((good, index) => {
    const mean = (slot: number) => (time > 0 ? (service[index * SERVICE_SUMS + slot] as number) / time : 0);
    const [backlog, demand, unmet, lost] = [mean(BACKLOG_SUM), mean(DEMAND_SUM), mean(UNMET_SUM), mean(LOST_SUM) / dt];
    return {
      good,
      // Units lost from a backlog were already unmet when they were ordered.
      fillRate: demand > 0 ? Math.max(0, 1 - Math.max(unmet, lost) / demand) : null,
      timeInBacklog: Math.min(backlog, 1),
      meanStock: mean(STOCK_SUM),
      timeAtCapacity: Math.min(mean(CAPACITY_SUM), 1),
      lost,
      scrapped: mean(SCRAPPED_SUM) / dt,
    };
  });
}

function summariseBands({ clocks, bands }: Tally, heading: Heading): StockBands[] {
  return heading.watch.map((good, index) => {
    const sketches = bands.filter((_, k) => k % heading.watch.length === index);
    const levels = sketches.map((sketch) => levelsAt(sketch, QUANTILE_SHARES));
    return {
      good,
      time: clocks.map((clock) => timeAt(clock, heading)),
      mean: sketches.map(({ sum, min, max }) => Math.max(min, Math.min(sum / heading.paths, max))),
      ...nameQuantiles((quantile) => levels.map((atTime) => atTime[quantile] as number)),
    };
  });
}

function warn({ paths, horizon, planValue }: Heading, { allowance, time }: Tally, cost: CostSummary): Warning[] {
  const warnings: Warning[] = [];
  const { afterHorizon } = cost.shares;
  if (Math.abs(afterHorizon) > LARGE_SHARE_AFTER_HORIZON) {
    const message = `${percentage(afterHorizon, 2)} of the cost falls after the horizon of ${horizon}. That part is the plan's own value, so the run does not check it and understates the spread of cost. Raise horizon to simulate more of it.`;
    warnings.push({ code: "short-horizon", message });
  }
  if (paths < FEW_PATHS) {
    const message = `The standard error of so few paths is unreliable. Raise paths to ${FEW_PATHS} or more.`;
    warnings.push({ code: "few-paths", message });
  } else if (time > 0 && Math.abs(cost.mean - planValue) > 4 * cost.standardError + allowance * Math.abs(planValue)) {
    const message = `The simulated cost (${rounded(cost.mean)}) differs from the plan's (${rounded(planValue)}) by more than sampling explains. Try more paths, as rare and dear events may be missing, then a shorter dt or a tighter tolerance in solve.`;
    warnings.push({ code: "disagrees-with-plan", message });
  }
  return warnings;
}

export function summarise(heading: Heading, tally: Tally, trajectories: Trajectory[]): Run {
  const cost = summariseCost(tally, heading.paths);
  const exits = countOf(tally.exitTimes);
  return {
    ...heading,
    steps: tally.steps,
    cost,
    exitProbability: exits / heading.paths,
    exitTime: exits > 0 ? { mean: tally.exitTimes.sum / exits, quantiles: quantiles(tally.exitTimes) } : null,
    service: summariseService(tally, heading.dt),
    bands: summariseBands(tally, heading),
    trajectories,
    warnings: warn(heading, tally, cost),
    tally,
  };
}
