// Probabilities of regime and stock, carried forward through time.
import { Doubles } from "../memory";
import { Demands } from "./demands";
import { ROUNDING, Table } from "./table";
import { addScaled, dot } from "./vectors";

/** Probabilities below this are folded into the nearest level that is kept. */
const NEGLIGIBLE = 1e-10;

/** A known level, with these probabilities of the regimes. */
export function pointMass(regimes: i32, probabilities: Doubles, level: f64, step: f64): Table {
  const mass = Table.open(regimes, level, step, 1);
  mass.values.copyFrom(probabilities, regimes);
  return mass;
}

/**
 * What is left of `mass` after a period's demand, kept between two bounds, on a lattice through `anchor`.
 * Its rows are still those of that period's regime.
 */
export function deplete(mass: Table, demands: Demands, period: i32, anchor: f64, lowest: f64, highest: f64): Table {
  const step = mass.step;
  const changes = demands.changes(period, anchor - mass.start, step);
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  for (let regime = 0; regime < mass.rows; regime++) {
    low = min(low, changes[regime].start);
    high = max(high, changes[regime].end);
  }
  const left = Table.open(mass.rows, mass.start + low, step, mass.count + <i32>nearest((high - low) / step));
  let first = left.count - 1;
  let last = 0;
  for (let regime = 0; regime < mass.rows; regime++) {
    const change = changes[regime];
    const from = mass.row(regime);
    const row = left.row(regime);
    const to = row.from(<i32>nearest((change.start - low) / step));
    for (let k = 0; k < mass.count; k++) if (from[k] !== 0) addScaled(change.values, from[k], change.count, to.from(k));
    for (let k = 0; k < first; k++) if (row[k] > NEGLIGIBLE) first = k;
    for (let k = left.count - 1; k > last; k--) if (row[k] > NEGLIGIBLE) last = k;
  }
  const bottom = floor((min(max(left.level(first), lowest), highest) - anchor) / step + ROUNDING);
  const top = max(bottom, ceil((min(max(left.level(last), lowest), highest) - anchor) / step - ROUNDING));
  const kept = Table.open(mass.rows, anchor + bottom * step, step, <i32>(top - bottom) + 1);
  const offset = <i32>min(max(kept.stepsTo(left.start), -(<f64>left.count)), <f64>kept.count);
  for (let regime = 0; regime < mass.rows; regime++) {
    const row = left.row(regime);
    let lost: f64 = 0;
    let k = 0;
    for (; k < left.count && left.level(k) <= lowest; k++) lost += row[k];
    kept.deposit(regime, lowest, lost);
    // The two tables lie on one lattice, so only what meets a bound needs sharing between points.
    const to = kept.row(regime);
    for (; k < left.count && left.level(k) < highest; k++) to[min(max(k + offset, 0), kept.count - 1)] += row[k];
    for (; k < left.count; k++) kept.deposit(regime, highest, row[k]);
  }
  return kept;
}

/** The expectation of a cost that is tabulated at the levels of `mass`. */
export function expectation(mass: Table, costs: Table): f64 {
  return dot(mass.values, costs.values, mass.rows * mass.count);
}
