// Sparse demand as the chance of an order times its size: a hurdle model. Orders come as a Poisson stream, so a period
// with a mean of μ has none with the chance exp(-μ / size).
import { create, Doubles } from "../memory";
import { Item } from "./item";
import { decay, log } from "./pairs";

/** Demand is sparse when at least this share of what was forecast fell in periods without any. */
const LEAST_EMPTY_SHARE = 0.5;
/** What a sale keeps of its weight for each sale that follows. */
const SALE_MEMORY = 0.96;
/** The squared coefficient of variation of sizes that a single sale stands for. It fades with the square of their number. */
const GUESSED_VARIATION = 0.5;
/** Few sales leave the spread in doubt, and more so if sizes vary: it grows by this over their number. */
const DOUBT_IF_REGULAR: f64 = 2;
const DOUBT_IF_ERRATIC: f64 = 8;
/** A sale that exceeds the usual one by more than this many times its size widens the spread no further. */
const OUTLIER: f64 = 4;
/** Below this many orders a period, a sale is one order. */
const RARE = 1e-4;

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
    const share = min(empty / expected, 1 - RARE);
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
      const error = min(item.values[t] - sale, OUTLIER * sale);
      squares = SALE_MEMORY * squares + error * error;
      amounts = SALE_MEMORY * amounts + (sale - this.grain);
    }
    const usual = amounts / sales;
    const own = usual > 0 ? squares / usual / max(sales - 1, 1) : 0;
    const erratic = min(1, own / (usual + this.grain));
    const doubt = DOUBT_IF_REGULAR + erratic * (DOUBT_IF_ERRATIC - DOUBT_IF_REGULAR);
    this.dispersion = own * (1 + doubt / sales) + (this.grain + GUESSED_VARIATION * usual) / (sales * sales);
  }

  /** The mean demand of a period with a sale, where that of any period is `mean`. */
  sale(mean: f64): f64 {
    const rate = mean / this.size;
    return max(this.grain, rate < RARE ? this.size : mean / (1 - decay(-rate)));
  }

  variance(mean: f64): f64 {
    const sale = this.sale(mean);
    return mean * (sale - mean + this.dispersion * (1 - this.grain / sale));
  }
}
