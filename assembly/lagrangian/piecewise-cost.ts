// What an item may make in one period, and its cost with the resources' charges.
import { minimise } from "../induction/minimum";
import { ItemParameters, Lots } from "../induction/parameters";
import { bestQuantity, costOf, isCheaper } from "../induction/quantity";
import { ROUNDING, Table } from "../induction/table";
import { create, List, setStackTop, stackTop } from "../memory";
import { Load, Resource } from "./resource";

/** A chain of ranges of the quantity, in each of which the cost is one quadratic. The resources' loads omit the item's. */
@final
@unmanaged
export class PiecewiseCost {
  private lots: Lots;
  private charge: f64;
  private rest: PiecewiseCost | null;

  private static of(lots: Lots, charge: f64, rest: PiecewiseCost | null): PiecewiseCost {
    const piece = create<PiecewiseCost>();
    piece.lots = lots;
    piece.charge = charge;
    piece.rest = rest;
    return piece;
  }

  /** Anything that fits in the room that the other items leave, at no charge. */
  static within(parameters: ItemParameters, loads: List<Load>, resources: List<Resource>, t: i32): PiecewiseCost {
    return PiecewiseCost.of(parameters.lots(t, roomFor(parameters, loads, resources, t)), 0, null);
  }

  /** Any quantity, with each unit of load charged at the resource's marginal price. Runs above `longest` are of no use. */
  static priced(
    parameters: ItemParameters,
    loads: List<Load>,
    resources: List<Resource>,
    t: i32,
    longest: f64,
  ): PiecewiseCost {
    const own = parameters.lots(t);
    const pack = own.multiple;
    let piece = own.mayIdle ? PiecewiseCost.of(parameters.lots(t, 0), 0, null) : null;
    for (let least = own.least, from = least; own.most > 0; ) {
      const lots = parameters.lots(t);
      let charge: f64 = 0;
      let until: f64 = Infinity;
      for (let k = 0; k < loads.length; k++) {
        const load = loads.values[k];
        const resource = resources.values[load.resource];
        const idle = resource.marginal(t);
        const running = idle + resource.stiffness * load.perRun;
        const free = load.perUnit > 0 ? -running / (resource.stiffness * load.perUnit) : Infinity;
        if (free > from) until = min(until, free);
        if (free > from && running <= 0) continue;
        const paid = max(idle, 0) * max(idle, 0);
        charge += ((load.perUnit > 0 ? 0 : running * running) - paid) / (2 * resource.stiffness);
        if (load.perUnit === 0) continue;
        // Two quadratics make one, and a constant.
        const curvature = 0.5 * resource.stiffness * load.perUnit * load.perUnit;
        const share = curvature / (curvature + lots.curvature);
        const gap = free - lots.normal;
        charge += share * lots.curvature * gap * gap;
        lots.normal += share * gap;
        lots.curvature += curvature;
      }
      lots.mayIdle = false;
      lots.least = least;
      lots.most = min(own.most, pack > 0 ? pack * floor(until / pack) : until);
      if (lots.most >= least) piece = PiecewiseCost.of(lots, charge, piece);
      from = until;
      least = max(least, pack > 0 ? pack * ceil(until / pack) : until);
      if (least > own.most || until === Infinity || (piece && least > longest)) break;
    }
    return piece ? piece : PiecewiseCost.of(own, 0, null);
  }

  /** Writes the least cost from each level of `costs`. */
  minimise(after: Table, costs: Table): void {
    const top = stackTop();
    const each = costs.blank(1);
    const quantities = costs.blank(1);
    for (let piece: PiecewiseCost | null = this; piece; piece = piece.rest) {
      minimise(after, piece.lots, each, quantities);
      for (let k = 0, isFirst = piece === this, charge = piece.charge; k < costs.count; k++) {
        const cost = each.values[k] + charge;
        if (isFirst || cost < costs.values[k]) costs.values[k] = cost;
      }
    }
    setStackTop(top);
  }

  best(after: Table, level: f64): f64 {
    let best: f64 = 0;
    let least: f64 = Infinity;
    for (let piece: PiecewiseCost | null = this; piece; piece = piece.rest) {
      const quantity = bestQuantity(after, piece.lots, level);
      const cost = piece.charge + costOf(after, piece.lots, level, quantity);
      // The ranges fall, and a tie goes to the smaller quantity.
      if (isCheaper(least, cost)) continue;
      best = quantity;
      least = cost;
    }
    return best;
  }
}

/** The largest quantity that the resources have room for beside their loads, or the item's floor if that is more. */
export function roomFor(parameters: ItemParameters, loads: List<Load>, resources: List<Resource>, t: i32): f64 {
  const own = parameters.lots(t);
  let room: f64 = Infinity;
  let fits = true;
  for (let k = 0; k < loads.length; k++) {
    const load = loads.values[k];
    const resource = resources.values[load.resource];
    const capacity = resource.capacities.values[t];
    if (capacity === Infinity) continue;
    const spare = capacity - resource.used[t] - load.perRun;
    // Rounding in the loads must neither start a run nor cost one its last pack.
    const noise = 1e-4 * ROUNDING * capacity;
    fits = fits && spare + noise >= load.perUnit * own.least;
    if (load.perUnit === 0) continue;
    const packs = floor((spare + noise) / (load.perUnit * own.multiple));
    room = min(room, spare <= noise ? 0 : own.multiple > 0 ? own.multiple * packs : spare / load.perUnit);
  }
  return fits ? max(room, own.least) : own.forced;
}
