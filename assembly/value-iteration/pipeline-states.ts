// With a lead time and bounded stock, the state is the stock and every open order. This numbers those states.
import { ROUNDING } from "../induction/table";
import { Slice, slice } from "../memory";
import { PeriodicProblem } from "./problem";

/** States times regimes. Value iteration keeps about a hundred bytes for each. */
const MOST_STATES = 600000;
const MOST_ROWS = 2000000;
/** Products in one step of value iteration. */
const MOST_WORK = 1e8;
/** What a state costs apart from them. */
const STATE_WORK = 60;

/**
 * Amounts are in steps, and stock is counted from the deepest backlog. A state is the stock once a period's order has
 * come, and the sizes of the L - 1 orders after it. All but the newest order pick a block, the stock picks a row in it,
 * and the newest order picks an entry. So the states that one decision can lead to lie side by side.
 */
@final
@record
@unmanaged
export class PipelineStates {
  /** The deepest backlog. */
  depth: i32;
  /** The most that stock and open orders may add up to, unless the line cannot stop. */
  ceiling: i32;
  /** The largest run. */
  largest: i32;
  /** The sizes that an order may have, rising, and what each costs. */
  @derived sizes: Slice<i32>;
  @derived costs: Slice<f64>;
  @derived choices: i32;
  /** By the room left under the ceiling, how many of the sizes fit. */
  @derived fitting: Slice<i32>;
  /** The most that a state adds up to. */
  @derived most: i32;
  @derived stocks: i32;
  /** The highest stock that storage lets a period close with. */
  @derived kept: i32;
  @derived blocks: i32;
  @derived blockTotals: Slice<i32>;
  /** By block, then stock. */
  @derived rowStarts: Slice<i32>;
  @derived count: i32;
  @derived work: f64;

  /** Lays out the states. Returns false if they are too many. */
  arrange(problem: PeriodicProblem): bool {
    const parameters = problem.parameters;
    const lead = parameters.leadTime;
    const step = problem.step;
    const lots = parameters.lots(0);
    if (<f64>this.ceiling + <f64>this.largest * <f64>lead > MOST_STATES) return false;
    this.sizes = slice<i32>(this.largest + 1);
    this.costs = slice<f64>(this.largest + 1);
    let choices = 0;
    for (let size = 0; size <= this.largest; size++) {
      const quantity = <f64>size * step;
      const isAllowed = size === 0 ? lots.mayIdle : abs(lots.nearestRun(quantity) - quantity) <= ROUNDING * quantity;
      // With a lead time of one period the order joins the stock itself, so every size needs its place.
      if (!isAllowed && lead > 1) continue;
      this.sizes[choices] = size;
      this.costs[choices++] = isAllowed ? lots.cost(quantity) : Infinity;
    }
    this.choices = choices;
    this.kept = <i32>min(<f64>this.ceiling, <f64>this.depth + nearest(parameters.storage / step));
    const stocks = min(this.ceiling, this.kept + this.largest) + 1;
    this.stocks = stocks;
    const most = lots.mayIdle ? this.ceiling : this.ceiling + lead * this.largest;
    this.most = most;
    this.fitting = slice<i32>(most + 1);
    for (let room = 0, fit = 0; room <= most; room++) {
      while (fit < choices && this.sizes[fit] <= room) fit++;
      this.fitting[room] = fit;
    }
    let blocks = 1;
    for (let k = 2; k < lead; k++) {
      if (<f64>blocks * <f64>choices * <f64>stocks > MOST_ROWS) return false;
      blocks *= choices;
    }
    this.blocks = blocks;
    this.blockTotals = slice<i32>(blocks);
    this.rowStarts = slice<i32>(blocks * stocks);
    const regimes = problem.regimes.length;
    let count = 0;
    let work: f64 = 0;
    for (let block = 0; block < blocks; block++) {
      let total = 0;
      for (let k = 2, digits = block; k < lead; k++, digits /= choices) total += this.sizes[digits % choices];
      this.blockTotals[block] = total;
      for (let stock = 0; stock < stocks && stock + total <= most; stock++) {
        const fit = this.fitting[most - total - stock];
        this.rowStarts[block * stocks + stock] = count;
        const entries = lead > 1 ? fit : 1;
        count += entries;
        work += <f64>entries * (STATE_WORK + <f64>fit * <f64>(stock > this.kept ? this.kept + 2 : 2));
        work += lead > 1 ? <f64>fit * <f64>stock : <f64>(stocks - stock);
      }
      if (count > MOST_STATES / regimes || work * <f64>regimes > MOST_WORK) return false;
    }
    // Rows overlap where the lead time is one period, and the last ones run past the highest stock.
    this.count = lead > 1 ? count : count + choices;
    this.work = work * <f64>regimes;
    return true;
  }

  /** Where the states start that a decision leads to, from a stock that has been topped up by the oldest order. */
  @inline
  row(block: i32, stock: i32): i32 {
    return this.rowStarts[block * this.stocks + min(stock, this.stocks - 1)];
  }
}
