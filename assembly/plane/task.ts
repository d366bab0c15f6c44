import { create, Doubles, slice } from "../memory";
import { CostCurve, CurveType } from "../model/cost-curve";
import { HoldingForm } from "../model/holding";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";
import { Chart, diffusionAlong, layerHeight } from "./chart";
import { Kinks } from "./mesh";

const MOST_KINKS = 256;

/** What is being solved, and what it has cost so far. */
@final
@unmanaged
export class Task {
  problem: Problem;
  /** Null to optimise. */
  policy: Policy | null;
  chart: Chart;
  tolerance: f64;
  /** The long-run share of time in each regime. */
  shares: Doubles;
  /** The least, over regimes, of the discount as a share of the discount and the rate of leaving together. */
  patience: f64;
  /** Roughly, multiplications left to spend. */
  budget: f64;
  steps: i32;
  /** Per regime, the highest holding cost less the lowest. */
  private holdingRanges: Doubles;
  /** What holding the cheapest stock for ever would cost, where that is below zero. */
  lowestValue: f64;

  static create(problem: Problem, policy: Policy | null, shares: Doubles, tolerance: f64): Task {
    const task = create<Task>();
    task.problem = problem;
    task.policy = policy;
    task.shares = shares;
    task.tolerance = tolerance;
    task.chart = Chart.over(problem);
    task.patience = 1;
    for (let index = 0; index < problem.regimeCount; index++) {
      const regime = problem.regimes[index];
      task.patience = min(task.patience, regime.discount / (regime.discount + regime.leaveRate));
    }
    task.surveyHolding();
    for (let axis = 0; axis < (task.chart.polar ? 1 : 2); axis++) {
      if (problem.reflects) task.stretchToReflect(axis);
      else task.stretchToStop(axis);
    }
    return task;
  }

  /** Stretches an axis until the thinnest layer that reflecting can cause fills a cell. */
  private stretchToReflect(axis: i32): void {
    const problem = this.problem;
    const half = this.chart.half[axis];
    let thinnest: f64 = 1;
    for (let side = 0; side < 4 * problem.regimeCount; side++) {
      const regime = problem.regimes[side >> 2];
      const good = (side >> 1) & 1;
      if (good !== axis && !this.chart.polar) continue;
      const outward: f64 = side & 1 ? 1 : -1;
      let slope = (side & 1 ? problem.overflowCost : problem.shortageCost).forGood(good);
      if (problem.geometric) slope *= (side & 1 ? problem.upper : problem.lower).forGood(good);
      const inward = outward * (regime.demand.forGood(good) - regime.bestProduction(good, outward * slope));
      const width = regime.covariance(good, good) / (2 * inward);
      // Stretching magnifies small errors along the limit, so it is kept for layers that show in the value.
      const usualRise = this.holdingRanges[side >> 2] / (regime.discount + this.pace());
      if (inward > 0 && slope * width > 2 * this.tolerance * usualRise) thinnest = min(thinnest, width / half);
    }
    if (thinnest < 0.02) this.chart.stretchAxis(axis, 0.5 * Math.log(1 / max(thinnest, 1e-12)), false);
  }

  /** The same for stopping. */
  private stretchToStop(axis: i32): void {
    const problem = this.problem;
    const half = this.chart.half[axis];
    const rise = problem.exitCost - this.lowestValue;
    // As shares of `half`: the distance over which noise outruns drift, and that over which the value meets the cost.
    let drifting: f64 = 1;
    let climbing: f64 = 1;
    for (let index = 0; index < problem.regimeCount; index++) {
      const regime = problem.regimes[index];
      for (let side = 0; side < 4; side++) {
        const good = side >> 1;
        if (good !== axis && !this.chart.polar) continue;
        const outward: f64 = side & 1 ? 1 : -1;
        const first = good === 0 ? outward : 0;
        const diffusion = diffusionAlong(regime, first, outward - first);
        const demand = regime.demand.forGood(good) + (problem.geometric ? diffusion : 0);
        const bound = (side & 1 ? regime.productionMin : regime.productionMax).forGood(good);
        const free = 2 * regime.productionCost.forGood(good) * regime.covariance(good, good);
        let speed = abs(regime.bestProduction(good, 0) - demand);
        if (rise <= 0) {
          // The policy then heads for the limit, and there is a layer only if a bound holds it back.
          speed = max(outward * (demand - regime.withinBounds(good, outward * Infinity)), 0);
        } else if (isFinite(layerHeight(regime, first, outward - first))) {
          climbing = min(climbing, Math.exp(-rise / free));
        } else {
          // No faster than the bound allows, nor than the logarithmic layer would ask.
          speed = max(speed, min(abs(bound - demand), (diffusion / half) * Math.expm1(min(rise / free, 700))));
        }
        drifting = min(drifting, diffusion / (speed * half));
      }
    }
    const rim = max(min(0.02 * drifting, 0.03 * this.tolerance), 1e-14);
    const thinnest = climbing * min<f64>(1, 5 * drifting);
    if (climbing < 1 && thinnest < 5 * rim) this.chart.stretchAxis(axis, 0.5 * Math.log(2 / rim), true);
    else if (thinnest < 0.2) this.chart.stretchAxis(axis, 0.5 * Math.log(1 / max(thinnest, 1e-14)), false);
  }

  private surveyHolding(): void {
    const problem = this.problem;
    const chart = this.chart;
    const stocks = slice<f64>(2);
    this.holdingRanges = slice<f64>(problem.regimeCount);
    for (let index = 0; index < problem.regimeCount; index++) {
      const regime = problem.regimes[index];
      let lowest = Infinity;
      let highest = -Infinity;
      for (let point = 0; point < 81; point++) {
        for (let good = 0; good < 2; good++) {
          const step = <f64>(good === 0 ? point % 9 : point / 9) / 4 - 1;
          stocks[good] = problem.stock(
            chart.centre[good] + step * (chart.polar ? 0.7 * chart.half[0] : chart.half[good]),
          );
        }
        const cost = regime.holding.at(stocks);
        lowest = min(lowest, cost);
        highest = max(highest, cost);
      }
      this.holdingRanges[index] = highest - lowest;
      this.lowestValue = min(this.lowestValue, lowest / regime.discount);
    }
  }

  /** Roughly, how many times per unit of time noise, demand or the policy could carry stock across the limit. */
  pace(): f64 {
    const problem = this.problem;
    let pace: f64 = 0;
    for (let k = 0; k < 2 * problem.regimeCount; k++) {
      const regime = problem.regimes[k >> 1];
      const good = k & 1;
      const half = this.chart.half[this.chart.polar ? 0 : good];
      const drift = abs(regime.bestProduction(good, 0) - regime.demand.forGood(good));
      const steered = sqrt(this.holdingRanges[k >> 1] / regime.productionCost.forGood(good));
      pace += (steered + drift + regime.covariance(good, good) / half) / half;
    }
    return pace / <f64>(2 * problem.regimeCount);
  }

  /** On a disc the kinks of a cost do not follow the axes, and there are none to list. */
  kinks(): Kinks {
    const kinks = create<Kinks>();
    kinks.axes = slice<i32>(MOST_KINKS);
    kinks.positions = slice<f64>(MOST_KINKS);
    for (let index = 0; index < 2 * this.problem.regimeCount && !this.chart.polar; index++) {
      const holding = this.problem.regimes[index >> 1].holding;
      const good = index & 1;
      if (holding.form === HoldingForm.Distance) this.addKink(kinks, good, holding.target.forGood(good));
      if (holding.form === HoldingForm.Sum) this.addKinks(kinks, good, holding.curve(good));
    }
    return kinks;
  }

  private addKinks(kinks: Kinks, good: i32, curve: CostCurve): void {
    if (curve.type === CurveType.Piecewise) {
      for (let k = 1; k < curve.pieces.pieces; k++) this.addKink(kinks, good, curve.pieces.knots[k]);
    } else if (curve.type !== CurveType.Quadratic) {
      this.addKink(kinks, good, curve.target);
    }
  }

  private addKink(kinks: Kinks, good: i32, stock: f64): void {
    const chart = this.chart;
    const position = chart.position(good, (this.problem.state(stock) - chart.centre[good]) / chart.half[good]);
    if (!(position > 0 && position < 1) || kinks.count === MOST_KINKS) return;
    for (let k = 0; k < kinks.count; k++) if (kinks.axes[k] === good && kinks.positions[k] === position) return;
    kinks.axes[kinks.count] = good;
    kinks.positions[kinks.count++] = position;
  }
}
