import { copyOf, create, List } from "../memory";
import { ROUNDING } from "./table";

/** Costs and bounds, named as the options are. What has no limit is infinite, and a `multiple` of 0 is none. */
@final
@record
@unmanaged
export class ItemParameters {
  holdingCost: f64;
  backlogCost: f64;
  shortageCost: f64;
  overflowCost: f64;
  maxBacklog: f64;
  storage: f64;
  setupCost: f64;
  productionCost: f64;
  normalProduction: f64;
  minProduction: f64;
  minOrder: f64;
  multiple: f64;
  /** What a cost one period later counts for. */
  discountFactor: f64;
  leadTime: i32;
  /** By period; the last entry holds from then on. */
  capacity: List;
  /** At most one of these two is above 0. The cost of a shortage is then the newsvendor's for that share. */
  serviceLevel: f64;
  fillRate: f64;
  /** Periods of demand by which a shared line may move production, earlier or later; 0 if none does. */
  @derived leeway: i32;

  /** The share that a service target asks for, or 0. */
  get promised(): f64 {
    return this.serviceLevel + this.fillRate;
  }

  /** What a cost one lead time later counts for. */
  get delayFactor(): f64 {
    let factor: f64 = 1;
    for (let k = 0; k < this.leadTime; k++) factor *= this.discountFactor;
    return factor;
  }

  get leastCapacity(): f64 {
    let least: f64 = Infinity;
    for (let k = 0; k < this.capacity.length; k++) least = min(least, this.capacity.values[k]);
    return least;
  }

  /** The capacity that holds in the long run. */
  get lastCapacity(): f64 {
    return this.capacity.values[this.capacity.length - 1];
  }

  /** Whether production cannot follow demand freely. */
  get isCapacitatedOrSmoothed(): bool {
    return this.productionCost > 0 || this.minProduction > 0 || this.leeway > 0 || this.leastCapacity < Infinity;
  }

  /**
   * Whether the critical ratio is the service level. With backlog it always is, or shifting the whole policy up or
   * down would pay. With lost sales it is if each period can be stocked on its own.
   */
  get isServiceLevelExact(): bool {
    if (this.serviceLevel === 0 || this.storage < Infinity) return false;
    if (this.maxBacklog > 0) return this.maxBacklog === Infinity;
    return !this.isCapacitatedOrSmoothed && this.setupCost === 0 && this.minOrder === 0 && this.multiple <= 1;
  }

  /** The cost of the first unit that stock fails to meet. */
  get penalty(): f64 {
    return this.maxBacklog > 0 ? this.backlogCost : this.shortageCost;
  }

  /** The newsvendor's critical ratio. */
  get criticalRatio(): f64 {
    return this.penalty / (this.penalty + this.holdingCost);
  }

  /**
   * Whether a bound on stock is met too often for the inventory position to serve as the state. `deviation` is that of
   * demand over a lead time, and the others are how far stock wanders against a capacity and against a floor.
   */
  isBoundNear(deviation: f64, down: f64, up: f64): bool {
    const isBacklogNear = this.maxBacklog < Infinity && this.maxBacklog <= 3 * deviation + down;
    return isBacklogNear || (this.minProduction > 0 && this.storage < Infinity && this.storage <= 3 * deviation + up);
  }

  /** The economic order quantity for this mean demand. */
  economicLot(demand: f64): f64 {
    return Math.sqrt((2 * this.setupCost * demand) / this.holdingCost);
  }

  /** The size of a run for this mean demand, where set-ups, a least run or packs call for one. */
  usualLot(demand: f64): f64 {
    return max(this.economicLot(demand), max(this.minOrder, this.multiple));
  }

  /** Closing stock, once any excess is lost or scrapped. */
  bounded(stock: f64): f64 {
    return min(max(stock, 0 - this.maxBacklog), this.storage);
  }

  /** `limit` is a further capacity. */
  lots(period: i32, limit: f64 = Infinity): Lots {
    const lots = create<Lots>();
    const pack = this.multiple;
    const capacity = min(this.capacity.values[min(period, this.capacity.length - 1)], limit);
    const least = max(max(this.minOrder, this.minProduction), pack);
    lots.most = pack > 0 ? min(capacity, pack * floor(capacity / pack + ROUNDING)) : capacity;
    // A period whose capacity is below the floor makes what it can, and one below the least run makes nothing.
    if (lots.most < this.minOrder * (1 - ROUNDING)) lots.most = 0;
    lots.least = min(lots.most, pack > 0 ? pack * ceil(least / pack - ROUNDING) : least);
    lots.mayIdle = this.minProduction === 0 || lots.most === 0;
    lots.multiple = pack;
    lots.setupCost = this.setupCost;
    lots.curvature = this.productionCost;
    lots.normal = this.normalProduction;
    return lots;
  }
}

/** What may be made in one period, and its cost. Each period has its own, so costs can differ between periods. */
@final
@unmanaged
export class Lots {
  /** A run is from `least` to `most`, in packs of `multiple`. */
  least: f64;
  most: f64;
  multiple: f64;
  /** Whether the line may make nothing. */
  mayIdle: bool;
  setupCost: f64;
  curvature: f64;
  normal: f64;

  /** What is made even if nothing is needed. */
  get forced(): f64 {
    return this.mayIdle ? 0 : this.least;
  }

  @inline
  cost(quantity: f64): f64 {
    const gap = quantity - this.normal;
    return (quantity > 0 ? this.setupCost : 0) + this.curvature * gap * gap;
  }

  /** The quantity at which the marginal cost of production offsets a cost-to-go of this slope. */
  @inline
  balance(slope: f64): f64 {
    return this.curvature > 0 ? this.normal - slope / (2 * this.curvature) : slope < 0 ? Infinity : -Infinity;
  }

  /** The same, for a period in which something is made, if only a `trace`. */
  withoutIdling(trace: f64): Lots {
    const lots = copyOf(this);
    lots.mayIdle = false;
    lots.least = min(max(this.least, trace), this.most);
    return lots;
  }

  /** The smallest run of this quantity or more, or else the largest. */
  covering(quantity: f64): f64 {
    const packed = this.multiple > 0 ? this.multiple * ceil(quantity / this.multiple - ROUNDING) : quantity;
    return min(max(packed, this.least), this.most);
  }

  /** The run nearest to a quantity. */
  nearestRun(quantity: f64): f64 {
    const packed = this.multiple > 0 ? this.multiple * nearest(quantity / this.multiple) : quantity;
    return min(max(packed, this.least), this.most);
  }
}
