// Sparse demand as the chance of an order times its size: a hurdle model. Orders come as a Poisson stream, so a period
// with a mean of μ has none with the chance exp(-μ / size).
import { create, Doubles } from "../memory";
import { Item } from "./item";
import { decay, log } from "./pairs";

/** Demand is sparse when at least this share of what was forecast fell in periods without any. */
const LEAST_EMPTY_SHARE = 0.1;
/** What a sale keeps of its weight for each sale that follows. */
const SALE_MEMORY = 0.96;
/** The sizes' spread leans on a guess, a squared coefficient of variation, as if on this many sales. */
const GUESSED_SALES: f64 = 1;
const GUESSED_VARIATION = 0.5;
const WIDEN: f64 = 2;

@final
@unmanaged
export class Orders {
  /** The mean of one order. */
  size: f64;
  /** Variance over mean, of what a sale has beyond its first lot. */
  dispersion: f64;
  grain: f64;

  /** Null unless the item is sparse. Zeros that were foreseen, such as those out of season, hardly count. */
  static of(item: Item, fitted: Doubles): Orders | null {
    let expected: f64 = 0;
    let empty: f64 = 0;
    let sold: f64 = 0;
    let sales: f64 = 0;
    for (let t = 0; t < item.length; t++) {
      const value = item.values[t];
      if (isNaN(value)) continue;
      const keep = value > 0 ? SALE_MEMORY : 1;
      expected = keep * expected + fitted[t];
      empty = keep * empty + (value > 0 ? 0 : fitted[t]);
      sold = keep * sold + value;
      sales = keep * sales + (value > 0 ? 1 : 0);
    }
    const share = empty / expected;
    if (share < LEAST_EMPTY_SHARE) return null;
    const orders = create<Orders>();
    orders.grain = item.grain;
    // A period with a sale may hold several orders.
    orders.size = ((sold / sales) * (1 - share)) / -log(share);
    orders.measureSpread(item, fitted, sales);
    return orders;
  }

  private measureSpread(item: Item, fitted: Doubles, sales: f64): void {
    let squares: f64 = 0;
    let amounts: f64 = 0;
    for (let t = 0; t < item.length; t++) {
      if (!(item.values[t] > 0)) continue;
      const sale = this.sale(fitted[t]);
      squares = SALE_MEMORY * squares + (item.values[t] - sale) * (item.values[t] - sale);
      amounts = SALE_MEMORY * amounts + (sale - this.grain);
    }
    const usual = amounts / sales;
    const guess = this.grain + GUESSED_VARIATION * usual;
    const own = usual > 0 ? squares / usual : 0;
    this.dispersion = ((own + GUESSED_SALES * guess) / (sales - 1 + GUESSED_SALES)) * (1 + WIDEN / sales);
  }

  /** The mean demand of a period with a sale, where that of any period is `mean`. */
  sale(mean: f64): f64 {
    const rate = mean / this.size;
    return max(this.grain, rate < 1e-4 ? this.size : mean / (1 - decay(-rate)));
  }

  variance(mean: f64): f64 {
    const sale = this.sale(mean);
    return mean * (sale - mean + this.dispersion * (1 - this.grain / sale));
  }
}
