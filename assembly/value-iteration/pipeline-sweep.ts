// One Bellman step on the stock and every open order, for one regime.
import { addScaled } from "../induction/vectors";
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { PipelineStates } from "./pipeline-states";

export enum Choices {
  Best,
  /** The best, and each state's is noted in `chosen`. */
  Noted,
  /** Those in `chosen`. */
  Kept,
}

@final
@unmanaged
export class Sweep {
  states: PipelineStates;
  /** The probabilities of a demand of 0, 1, 2... steps. */
  masses: Doubles;
  /** The value of each state that may follow, with one entry to spare, and what it counts for. */
  later: Doubles;
  factor: f64;
  /** The cost of each size of order, and of the period at each stock. */
  prices: Doubles;
  costs: Doubles;
  mode: Choices;
  chosen: Slice<i32>;
  /** By choice, its price and expected later value. */
  sums: Doubles;
  /** Whether some best run was the largest that its state has room for, and smaller than `largestRun`. */
  isCramped: bool;
  largestRun: f64;
  /** Whether some best run, by choice, leaves stock and orders below `mostDemand`, the most that they must cover. */
  isShallow: bool;
  mostDemand: f64;
  /** Stock and open orders in the states at hand. */
  private position: i32;

  static open(states: PipelineStates, masses: Doubles, later: Doubles, factor: f64, prices: Doubles): Sweep {
    const sweep = create<Sweep>();
    sweep.states = states;
    sweep.masses = masses;
    sweep.later = later;
    sweep.factor = factor;
    sweep.prices = prices;
    sweep.sums = slice<f64>(states.choices + 1);
    return sweep;
  }

  /**
   * States whose stock and oldest order have one total lead to the same states, as long as demand leaves some stock.
   * So they share one running sum over demand, and each adds only the term in which stock runs out.
   */
  run(out: Doubles): void {
    const states = this.states;
    const choices = states.choices;
    const sizes = states.sizes;
    const stocks = states.stocks;
    const later = this.later;
    const running = slice<f64>(choices + 1);
    const weights = zeros(stocks);
    addScaled(this.masses, this.factor, stocks, weights);
    // By oldest order, the rows of the states that lead to a block, and their entry in those rows.
    const sources = slice<Slice<i32>>(choices);
    const entries = slice<i32>(choices);
    for (let block = 0; block < states.blocks; block++) {
      const room = states.most - states.blockTotals[block];
      if (room < 0) continue;
      const rows = states.rowStarts.from(block * stocks);
      for (let oldest = 0, orders = block; oldest < choices; oldest++, orders += states.blocks) {
        sources[oldest] = states.rowStarts.from((orders / choices) * stocks);
        entries[oldest] = orders % choices;
      }
      for (let total = min(room, stocks - 1 + sizes[choices - 1]); total >= 0; total--) {
        const fit = states.fitting[room - total];
        this.position = states.blockTotals[block] + total;
        for (let k = 0; k < fit; k++) running[k] = this.prices[k];
        running[fit] = Infinity;
        let demand = 0;
        let rest = this.factor;
        for (let oldest = states.fitting[total] - 1; oldest >= 0; oldest--) {
          const size = sizes[oldest];
          const stock = total - size;
          if (stock >= stocks) break;
          const state = sources[oldest][stock] + entries[oldest];
          if (stock > states.kept) {
            out[state] = this.costs[stock] + this.alone(state, block, stock, size, fit);
            continue;
          }
          for (; demand < stock; demand++) {
            const weight = v128.load64_splat(weights.span(demand, 1));
            const row = later.from(rows[min(total - demand, stocks - 1)]);
            for (let k = 0; k < fit; k += 2) {
              const sum = running.span(k, 2);
              v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(weight, v128.load(row.span(k, 2)))));
            }
            rest -= weights[demand];
          }
          out[state] = this.costs[stock] + this.least(state, running, rows[min(size, stocks - 1)], rest, fit);
        }
      }
    }
  }

  /** With a lead time of one period, the running sums are shared by stock and new order of one total. */
  runShort(out: Doubles): void {
    const states = this.states;
    const running = zeros(states.count);
    const sums = this.sums;
    for (let stock = 0, rest = this.factor; stock < states.stocks; stock++) {
      const fit = states.fitting[states.most - stock];
      this.position = stock;
      if (stock > states.kept) {
        out[stock] = this.costs[stock] + this.alone(stock, 0, stock, 0, fit);
        continue;
      }
      sums.copyFrom(this.prices, fit);
      sums[fit] = Infinity;
      addScaled(running.from(stock), 1, fit, sums);
      out[stock] = this.costs[stock] + this.least(stock, sums, 0, rest, fit);
      const weight = this.factor * this.masses[stock];
      if (weight !== 0) addScaled(this.later.from(1), weight, states.count - stock - 1, running.from(stock + 1));
      rest -= weight;
    }
    for (let k = states.stocks; k < states.count; k++) out[k] = out[k - 1];
  }

  /** A state that may overflow the storage shares its sum with no other. */
  private alone(state: i32, block: i32, stock: i32, oldest: i32, fit: i32): f64 {
    this.sums.copyFrom(this.prices, fit);
    this.sums[fit] = Infinity;
    this.addExpected(block, stock, oldest, fit, this.sums);
    return this.least(state, this.sums, 0, 0, fit);
  }

  /** Adds the expected later value of each of the first `fit` choices. */
  addExpected(block: i32, stock: i32, oldest: i32, fit: i32, sums: Doubles): void {
    const states = this.states;
    let weight: f64 = 0;
    for (let left = stock, rest = this.factor; left >= 0; left--) {
      weight = left > 0 ? weight + this.factor * this.masses[stock - left] : rest;
      if (left > states.kept || weight === 0) continue;
      addScaled(this.later.from(states.row(block, left + oldest)), weight, fit, sums);
      rest -= weight;
      weight = 0;
    }
  }

  /** The least of `sums`, each with `weight` times its entry in a row of `later`. Entry `fit` of `sums` is infinite. */
  @inline
  private least(state: i32, sums: Doubles, start: i32, weight: f64, fit: i32): f64 {
    const row = this.later.from(start);
    if (this.mode !== Choices.Best) {
      if (this.mode === Choices.Noted) this.note(state, sums, row, weight, fit);
      return sums[this.chosen[state]] + weight * row[this.chosen[state]];
    }
    const scale = f64x2.splat(weight);
    let least = f64x2.add(v128.load(sums.span(0, 2)), f64x2.mul(scale, v128.load(row.span(0, 2))));
    for (let k = 2; k < fit; k += 2) {
      least = f64x2.pmin(least, f64x2.add(v128.load(sums.span(k, 2)), f64x2.mul(scale, v128.load(row.span(k, 2)))));
    }
    return f64x2.extract_lane(f64x2.pmin(least, f64x2.shuffle(least, least, 1, 0)), 0);
  }

  private note(state: i32, sums: Doubles, row: Doubles, weight: f64, fit: i32): void {
    let best = 0;
    let last = 0;
    for (let k = 1; k < fit; k++) {
      if (sums[k] < Infinity) last = k;
      if (sums[k] + weight * row[k] < sums[best] + weight * row[best]) best = k;
    }
    this.chosen[state] = best;
    const size = this.states.sizes[best];
    if (best === last && size > 0 && <f64>size < this.largestRun) this.isCramped = true;
    if (<f64>(this.position + size) < this.mostDemand && <f64>size < this.largestRun) this.isShallow = true;
  }
}
