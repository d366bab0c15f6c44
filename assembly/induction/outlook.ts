// The distribution of the stock on hand some periods ahead, when no decision can change it.
import { Distribution } from "../demand/distribution";
import { copyOf, create, Slice, slice, zeros } from "../memory";
import { Demands } from "./demands";
import { deplete } from "./flow";
import { excessMisses } from "./misses";
import { ItemParameters } from "./parameters";
import { bandedDemands } from "./persistence";
import { Table } from "./table";
import { Target } from "./target";
import { addScaled, correlate } from "./vectors";

/** Stock that is this many steps above a bound never meets it. */
const FAR = 1e6;
/** A smaller jump in a probability moves no service level that matters. */
const LEAST_ATOM = 1e-3;

@final
@unmanaged
export class Outlook {
  private parameters: ItemParameters;
  /** It may have several rows for each regime, and then so do `mass` and `covered`. */
  private demands: Demands;
  /** The opening stock of the period looked at, and that period's demand. */
  mass: Table;
  covered: Slice<Distribution>;

  /** For a look from period `now`, with the one level and the regimes of `start`, to `periods` later. */
  static open(parameters: ItemParameters, demands: Demands, now: i32, periods: i32, start: Table): Outlook {
    const outlook = create<Outlook>();
    const predictive = demands.predictive;
    const banded = predictive ? bandedDemands(predictive, demands.tail, now, periods + 1) : demands;
    const bands = <f64>(banded.regimes / demands.regimes);
    outlook.parameters = parameters;
    outlook.demands = banded;
    outlook.covered = banded.of(banded.singles, now + periods);
    outlook.mass = start.blank(banded.regimes);
    for (let row = 0; row < banded.regimes; row++) outlook.mass.values[row] = start.values[row % start.rows] / bands;
    return outlook;
  }

  /** Moves on to when `period` has passed and `arrivals` have come. */
  carry(period: i32, arrivals: f64): void {
    const mass = this.mass;
    const lowest = -this.parameters.maxBacklog;
    // The lattice goes through the one level that holds much of the probability: the bound, or a certain result.
    const demand = this.demands.of(this.demands.singles, period)[0];
    const isAtBound = demand.variance > 0 && mass.start - lowest < FAR * mass.step;
    const anchor = isAtBound ? lowest : this.parameters.bounded(mass.start - (demand.variance > 0 ? 0 : demand.mean));
    const left = deplete(mass, this.demands, period, anchor, lowest, this.parameters.storage);
    left.start += arrivals;
    this.mass = left.carriedBy(this.demands.transition);
  }

  /** A copy with more stock. */
  plus(quantity: f64): Outlook {
    const outlook = copyOf(this);
    outlook.mass = copyOf(this.mass);
    outlook.mass.start += quantity;
    return outlook;
  }

  /** The expected stock. */
  get level(): f64 {
    const mass = this.mass;
    let steps: f64 = 0;
    for (let row = 0; row < mass.rows; row++) {
      for (let k = 1; k < mass.count; k++) steps += <f64>k * mass.row(row)[k];
    }
    return mass.start + steps * mass.step;
  }

  /** The expectation of `values`, by the expected stock. `values` has a row for each regime, or for each row of `mass`. */
  expected(values: Table): Table {
    const mass = this.mass;
    const offset = this.level - mass.start;
    const lowest = mass.start - offset;
    const below = <i32>min(max(1 - values.stepsTo(lowest), 0), <f64>mass.count);
    const average = Table.open(1, values.level(-below) + offset, values.step, values.count + below);
    average.cycle = values.cycle;
    const reach = average.count + mass.count - 1;
    const bound = (-this.parameters.maxBacklog - values.start) / values.step;
    const extended = slice<f64>(reach);
    for (let row = 0; row < values.rows; row++) {
      const weights = zeros(mass.count);
      for (let each = row; each < mass.rows; each += values.rows) addScaled(mass.row(each), 1, mass.count, weights);
      for (let k = 0; k < reach; k++) extended[k] = values.between(values.row(row), max(<f64>(k - below), bound));
      correlate(extended, weights, mass.count, 1, average.count, average.values);
    }
    return average;
  }

  /** Zeros at the levels of `grid`, with the rows of `mass`. */
  rowsOn(grid: Table): Table {
    return grid.blank(this.mass.rows);
  }

  /** A target by the expected stock. The period's own demand is as uncertain as it is today. */
  expectedTarget(target: Target): Target {
    const own = excessMisses(this.parameters, this.covered, null, target.demand, this.rowsOn(target.own));
    const expected = target.with(this.expected(own), this.expected(target.excess));
    // Units short never jump with the level, as the chance of a shortage can.
    expected.isInterpolated = this.parameters.fillRate > 0 ? !target.isCounted : isSmooth(this.covered[0], own.step);
    // Later periods are chosen blind too, so they cannot be trusted to make up for this one.
    expected.isSmoothed = false;
    return expected;
  }
}

/** Whether the distribution function is about straight over a step: wide, and with no atom. */
function isSmooth(demand: Distribution, step: f64): bool {
  for (let k = 1; k < demand.size; k++) {
    if (demand.values[k] === demand.values[k - 1] && demand.below[k] - demand.below[k - 1] > LEAST_ATOM) return false;
  }
  return demand.variance > step * step;
}
