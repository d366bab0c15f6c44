// A problem that is the same in every period, as the host sends it.
import { Distribution } from "../demand/distribution";
import { Demands } from "../induction/demands";
import { deplete, pointMass } from "../induction/flow";
import { ItemParameters } from "../induction/parameters";
import { shortageChances, shortfalls, stockCosts } from "../induction/stock";
import { Table } from "../induction/table";
import { addScaled } from "../induction/vectors";
import { Doubles, List, Slice, zeros } from "../memory";
import { NEAR_ZERO } from "./anderson";

/** What is cut from each tail of demand. */
const TAIL = 1e-8;

/** One regime's demand: rising values, and probabilities that sum to 1. */
@final
@record
@unmanaged
export class Atoms {
  values: List;
  masses: Doubles;
}

/** What a policy is judged by. */
export enum Measure {
  Cost,
  Shortage,
}

@final
@record
@unmanaged
export class PeriodicProblem {
  parameters: ItemParameters;
  regimes: List<Atoms>;
  transition: Doubles;
  /** The long-run share of each regime. */
  shares: Doubles;
  /** Between levels of stock. */
  step: f64;
  /** Whether every demand and bound is a whole number of steps. */
  isWhole: bool;
  /** Whether every bound is, and demand is not below 0, so that stock and orders can all be counted in steps. */
  isAligned: bool;
  /** For the average cost on this lattice, as a share of it. */
  tolerance: f64;
  @derived demands: Demands;
  /** Of one period's demand, in the long run. */
  @derived mean: f64;
  @derived variance: f64;

  prepare(): void {
    const regimes = this.regimes.length;
    const lead = this.parameters.leadTime;
    const demands = Demands.open(regimes, this.transition, 1);
    this.demands = demands;
    demands.isRegimeKnown = true;
    demands.tail = min(TAIL, 1e-7 * (1 - this.parameters.criticalRatio));
    for (let regime = 0; regime < regimes; regime++) {
      const atoms = this.regimes.values[regime];
      const single = distributionOf(atoms.values.values, atoms.masses, atoms.values.length);
      demands.singles[regime] = demands.windows[regime] = single;
    }
    this.mean = demands.mean(demands.singles, 0, this.shares);
    this.variance = demands.variance(demands.singles, 0, this.shares);
    for (let regime = 0; regime < regimes && lead > 0; regime++) {
      let mass = pointMass(regimes, this.certainty(regime), 0, this.step);
      for (let period = 0; period <= lead; period++) {
        if (period === lead) demands.leads[regime] = totalDemand(mass);
        mass = deplete(mass, demands, 0, 0, -Infinity, Infinity).carriedBy(this.transition);
      }
      demands.windows[regime] = totalDemand(mass);
    }
  }

  /**
   * How far stock may stray down (-1) against the capacity, or up (1) against the floor. It is a random walk there,
   * whose tail falls by a factor of e in every variance / (2 drift).
   */
  wander(side: f64): f64 {
    const lots = this.parameters.lots(0);
    if (side > 0 && lots.mayIdle) return 0;
    const drift = side < 0 ? lots.most - this.mean : this.mean - lots.least;
    return drift > 0 ? (6 * this.variance) / drift : this.variance > 0 || drift < 0 ? Infinity : 0;
  }

  /** Whether demand is this amount in every period. */
  isSteadyAt(amount: f64): bool {
    return Math.sqrt(this.variance) + abs(this.mean - amount) <= 1e-12 * amount;
  }

  /** The probabilities of a regime that is known. */
  certainty(regime: i32): Doubles {
    const probabilities = zeros(this.regimes.length);
    probabilities[regime] = 1;
    return probabilities;
  }

  /** The highest of the regimes' quantiles. */
  highest(each: Slice<Distribution>, probability: f64): f64 {
    let highest: f64 = -Infinity;
    for (let regime = 0; regime < this.regimes.length; regime++)
      highest = max(highest, each[regime].quantile(probability));
    return highest;
  }

  /** A size that a measure's accuracy is judged against, where the measure itself is near 0. */
  scale(measure: Measure): f64 {
    return measure === Measure.Cost ? NEAR_ZERO * this.parameters.holdingCost * this.step : 1;
  }

  /** Whether more states have left the average cost as it was. */
  stands(gain: f64, previous: f64): bool {
    return abs(gain - previous) <= 10 * this.tolerance * max(abs(previous), this.scale(Measure.Cost));
  }

  /** One period's stock cost at each level of `grid`, or what it misses of the service target. */
  tabulate(measure: Measure, isOnHand: bool, grid: Table): Table {
    const demands = this.demands;
    const covered = isOnHand ? demands.singles : demands.windows;
    if (measure === Measure.Cost) return stockCosts(this.parameters, covered, grid);
    const size = grid.rows * grid.count;
    const missed = grid.blank(grid.rows);
    if (this.parameters.fillRate > 0) {
      addScaled(shortfalls(covered, isOnHand ? null : demands.leads, grid).values, 1 / this.mean, size, missed.values);
      return missed;
    }
    // Where a point stands for the demands around it, half of those are above it.
    addScaled(shortageChances(covered, missed).values, 0.5, size, missed.values);
    if (!this.isWhole) missed.start -= grid.step;
    addScaled(shortageChances(covered, missed).values, 0.5, size, missed.values);
    missed.start = grid.start;
    return missed;
  }
}

function distributionOf(values: Doubles, masses: Doubles, count: i32): Distribution {
  const table = Distribution.open(2 * count);
  let below: f64 = 0;
  for (let k = 0; k < count; k++) {
    table.add(values[k], below);
    below = k + 1 < count ? min(1, below + masses[k]) : 1;
    table.add(values[k], below);
  }
  return table.close();
}

/** The demand that took a stock of 0 to `mass`, whatever the regime at the end. */
function totalDemand(mass: Table): Distribution {
  const values = zeros(mass.count);
  const masses = zeros(mass.count);
  for (let k = 0, from = mass.count - 1; from >= 0; k++, from--) {
    values[k] = -mass.level(from);
    for (let regime = 0; regime < mass.rows; regime++) masses[k] += mass.row(regime)[from];
  }
  return distributionOf(values, masses, mass.count);
}
