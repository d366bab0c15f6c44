// A shared resource, and an item's load on it.
import { Doubles, List } from "../memory";

@final
@record
@unmanaged
export class Resource {
  /** By period, as are all the lists here. */
  capacities: List;
  /** The load if every item had the resource to itself. It may be shorter. */
  wanted: List;
  /** The load of the items that are on the books. */
  @derived used: Doubles;
  /** The Lagrange multipliers. */
  @derived prices: Doubles;
  /** The sum of the marginal prices that items have left behind in this round, and how many have. */
  @derived quotes: Doubles;
  @derived quoted: f64;
  /** How fast the marginal price rises with the load: the augmented Lagrangian's penalty. */
  @derived stiffness: f64;
  /** Sums over the resource's items of a usual period's load, of its square, and of the cost of holding what it makes. */
  @derived usual: f64;
  @derived squares: f64;
  @derived holding: f64;
  /** The largest load that a smallest run adds. */
  @derived grain: f64;

  /** The price of the last unit at the present load; below 0 while there is room that costs nothing. */
  @inline
  marginal(t: i32): f64 {
    return this.prices[t] + this.stiffness * (this.used[t] - this.capacities.values[t]);
  }

  /** The most load that must be moved past any one period, earlier or later, in periods of the mean load. */
  get displacement(): f64 {
    let moved: f64 = 0;
    let most: f64 = 0;
    let total: f64 = 0;
    for (let t = 0; t < this.wanted.length; t++) {
      moved = max(moved + this.wanted.values[t] - this.capacities.values[t], 0);
      most = max(most, moved);
      total += this.wanted.values[t];
    }
    return most > 0 ? (most * <f64>this.wanted.length) / total : 0;
  }
}

@final
@record
@unmanaged
export class Load {
  /** An index into the resources. */
  resource: i32;
  perUnit: f64;
  perRun: f64;

  @inline
  of(quantity: f64): f64 {
    return quantity > 0 ? this.perUnit * quantity + this.perRun : 0;
  }
}
