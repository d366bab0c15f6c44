// The best quantity from every level at once.
import { Doubles, slice } from "../memory";
import { Lots } from "./parameters";
import { ROUNDING, Table } from "./table";

/**
 * The least cost from every level of `costs`, and the quantity that gives it, in time linear in the levels.
 * All three tables lie on one lattice.
 */
export function minimise(after: Table, lots: Lots, costs: Table, quantities: Table): void {
  const offset = after.stepsTo(costs.start);
  const count = costs.count;
  const step = after.step;
  const isFine = lots.multiple < step * (1 - ROUNDING);
  for (let row = 0; row < after.rows; row++) {
    const values = after.row(row);
    const least = costs.row(row);
    const chosen = quantities.row(row);
    // Runs that end between the table's points, or beyond them, are not in the envelope.
    const first = lots.forced;
    extend(after, values, offset + first / step, lots.cost(first), count, least);
    for (let i = 0; i < count; i++) chosen[i] = first;
    if (lots.most === 0) continue;
    if (lots.mayIdle && lots.least > step) offer(after, values, offset, lots, lots.least, count, least, chosen);
    const stride = isFine ? 1 : <i32>nearest(lots.multiple / step);
    const longest = lots.most / step;
    if (lots.curvature === 0 && offset + longest >= <f64>after.count)
      runningMinimum(after, values, offset, lots, stride, count, least, chosen);
    else lowerEnvelope(after, values, offset, lots, stride, count, least, chosen);
    const missed = (abs(longest - nearest(longest)) > ROUNDING ? <f64>after.count : 0) - offset - longest;
    offer(after, values, offset, lots, lots.most, <i32>min(max(missed + 1, 0), <f64>count), least, chosen);
    if (lots.curvature > 0 && isFine) refine(after, values, offset, lots, count, least, chosen);
  }
}

/** Writes `price` plus `values` at `index`, `index + 1` and so on. */
function extend(after: Table, values: Doubles, index: f64, price: f64, count: i32, out: Doubles): void {
  const whole = floor(index + ROUNDING);
  const share = index - whole;
  const last = after.count - 1;
  const from = <i32>min(max(-whole, 0), <f64>count);
  const to = <i32>min(max(<f64>last - whole, 0), <f64>count);
  const cycle = after.cycle;
  const fall = values[0] - values[cycle];
  const rise = values[last] - values[last - cycle];
  for (let i = from, k = <i32>min(max(whole, 0), <f64>last); i < to; i++, k++)
    out[i] = price + values[k] + share * (values[k + 1] - values[k]);
  for (let i = from - 1; i >= 0; i--)
    out[i] = i + cycle < to ? out[i + cycle] + fall : price + after.beyond(values, index + <f64>i);
  for (let i = to; i < count; i++)
    out[i] = i >= cycle ? out[i - cycle] + rise : price + after.beyond(values, index + <f64>i);
}

/** Where capacity never binds and every run costs the same, the best target is the best of all that are high enough. */
function runningMinimum(
  after: Table,
  values: Doubles,
  offset: f64,
  lots: Lots,
  stride: i32,
  count: i32,
  least: Doubles,
  chosen: Doubles,
): void {
  const step = after.step;
  const shortest = max(1, ceil(lots.least / step - ROUNDING));
  const last = <f64>(after.count - 1);
  for (let phase = count - 1; phase >= max(0, count - stride); phase--) {
    let level = offset + <f64>phase;
    // The highest target that whole packs can reach.
    let next = <i32>(level + <f64>stride * floor((last - level) / <f64>stride));
    let target = 0;
    let cost: f64 = Infinity;
    for (let i = phase; i >= 0; i -= stride, level -= <f64>stride) {
      for (; next >= 0 && <f64>next >= level + shortest; next -= stride) {
        if (lots.setupCost + values[next] > cost) continue;
        cost = lots.setupCost + values[next];
        target = next;
      }
      if (cost < least[i]) {
        least[i] = cost;
        chosen[i] = (<f64>target - level) * step;
      }
    }
  }
}

/** Tries one quantity from each level. */
function offer(
  after: Table,
  values: Doubles,
  offset: f64,
  lots: Lots,
  quantity: f64,
  count: i32,
  least: Doubles,
  chosen: Doubles,
): void {
  const costs = slice<f64>(count);
  extend(after, values, offset + quantity / after.step, lots.cost(quantity), count, costs);
  for (let i = 0; i < count; i++) {
    if (costs[i] < least[i]) {
      least[i] = costs[i];
      chosen[i] = quantity;
    }
  }
}

/**
 * Tries every run that ends on a point. A run's cost is convex in its size, so as the starting level rises a higher
 * target overtakes a lower one once and for good, whatever the shape of the cost-to-go. A queue holds the targets that
 * may yet be best, each with the level at which it takes over.
 */
function lowerEnvelope(
  after: Table,
  values: Doubles,
  offset: f64,
  lots: Lots,
  stride: i32,
  count: i32,
  least: Doubles,
  chosen: Doubles,
): void {
  const step = after.step;
  const shortest = max(1, ceil(lots.least / step - ROUNDING));
  const longest = floor(lots.most / step + ROUNDING);
  const bend = 2 * lots.curvature * step * step;
  const normal = lots.normal / step;
  const points = after.count;
  const targets = slice<i32>(points);
  const takeovers = slice<f64>(points);
  for (let phase = 0; phase < min(stride, count); phase++) {
    let level = offset + <f64>phase;
    // The lowest target that whole packs can reach.
    let next = <i32>min(<f64>points, level - <f64>stride * floor(level / <f64>stride));
    let head = 0;
    let tail = 0;
    for (let i = phase; i < count; i += stride, level += <f64>stride) {
      for (; next < points && <f64>next <= level + longest; next += stride) {
        let takeover: f64 = -Infinity;
        for (; tail > head; tail--) {
          const rival = targets[tail - 1];
          const rise = values[next] - values[rival];
          takeover = <f64>rival - shortest + 0.5;
          if (bend > 0) {
            const crossing = 0.5 * <f64>(next + rival) - normal + rise / (bend * <f64>(next - rival));
            if (crossing < takeover) takeover = crossing;
          } else if (rise < 0) continue;
          if (takeover > level && takeover > takeovers[tail - 1]) break;
        }
        takeovers[tail] = tail > head ? takeover : -Infinity;
        targets[tail++] = next;
      }
      while (tail - head > 1 && takeovers[head + 1] < level) head++;
      if (tail === head || <f64>targets[head] - level < shortest) continue;
      const quantity = (<f64>targets[head] - level) * step;
      const cost = lots.cost(quantity) + values[targets[head]];
      if (cost < least[i]) {
        least[i] = cost;
        chosen[i] = quantity;
      }
    }
  }
}

/** With a quadratic cost the best run may end inside the gap on either side of the best point. */
function refine(
  after: Table,
  values: Doubles,
  offset: f64,
  lots: Lots,
  count: i32,
  least: Doubles,
  chosen: Doubles,
): void {
  const step = after.step;
  const last = <f64>(after.count - 2);
  for (let i = 0; i < count; i++) {
    const level = offset + <f64>i;
    const point = nearest(level + chosen[i] / step);
    for (let gap = point - 1; gap <= point; gap += 1) {
      const left = gap > last ? <i32>last : gap > 0 ? <i32>gap : 0;
      const ideal = lots.balance((values[left + 1] - values[left]) / step);
      const quantity = min(max(ideal, lots.least), lots.most);
      const cost = lots.cost(quantity) + after.between(values, level + quantity / step);
      if (cost < least[i]) {
        least[i] = cost;
        chosen[i] = quantity;
      }
    }
  }
}
