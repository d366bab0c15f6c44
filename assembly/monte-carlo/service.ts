import { create, Doubles, List, list, slice } from "../memory";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Run } from "./run";
import { plus, splat, wholePart } from "./vector";

// A good's sums. The first five are over time, in steps; the last two are in units.
export const STOCK_SUM = 0;
export const BACKLOG_SUM = 1;
export const CAPACITY_SUM = 2;
export const DEMAND_SUM = 3;
export const UNMET_SUM = 4;
export const LOST_SUM = 5;
export const SCRAPPED_SUM = 6;
export const SERVICE_SUMS = 7;

/** About as many steps as the stock takes to forget where it was: the points between would add little. */
const LONGEST_STRETCH = 16;
const FOUR = memory.data<i32>([0, 1, 2, 3], 16);

function exponentials(origin: f64, scale: f64, positions: v128): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < 4; k++) {
    sum += Math.exp(origin + scale * <f64>f32x4.extract_lane(positions, 0));
    positions = f32x4.shuffle(positions, positions, 1, 2, 3, 0);
  }
  return sum;
}

@final
@unmanaged
export class Service {
  private run: Run;
  sums: List;
  hasCapacity: bool;
  /** Of a part, without the hidden ones. */
  private goods: i32;
  /** By good, then regime: the state below which there is a backlog, the drift per step at capacity, and the demand. */
  private terms: Doubles;

  static create(run: Run): Service {
    const service = create<Service>();
    const goods = run.setting.goods;
    const regimes = run.problem.regimeCount;
    service.run = run;
    service.goods = min(run.setting.width, goods.length);
    service.sums = list<f64>(goods.length * SERVICE_SUMS);
    service.sums.values.clear(service.sums.length);
    service.terms = slice<f64>(3 * goods.length * regimes);
    for (let k = 0; k < goods.length * regimes; k++) {
      const good = goods.values[k / regimes];
      const regime = run.problem.regimes[k % regimes];
      const room = regime.productionMax.forGood(good) - run.setting.parts[0].dynamics.balance(k % regimes, good);
      service.terms[3 * k] = run.problem.lower.forGood(good) < 0 ? 0 : -Infinity;
      service.terms[3 * k + 1] = run.dt * room * (room > 0 ? 1 - 1e-6 : 1 + 1e-6);
      service.terms[3 * k + 2] = max(regime.demand.forGood(good), 0);
      if (isFinite(room)) service.hasCapacity = true;
    }
    return service;
  }

  /** The midpoint rule, on the points of the trail that are nearest to the middles of equal stretches. */
  addLeg(lane: Lane): void {
    const run = this.run;
    const table = lane.table;
    const span = lane.span;
    const samples = 8 << i32(lane.steps > 8 * LONGEST_STRETCH);
    const stretch = span / <f64>samples;
    // Points are counted in 65,536ths of a step.
    const length = wholePart(65536 * stretch);
    const last = i32x4.splat(max(lane.steps - 1, 0) << 16);
    let k = 0;
    do {
      const good = lane.part + k;
      const terms = this.terms.from(3 * (good * run.problem.regimeCount + lane.regime));
      const origin = table.origin[k];
      const scale = table.scale[k];
      const empty = splat(<f32>((terms[0] - origin) * table.inverseScale[k]));
      let total = splat(0);
      let stock: f64 = 0;
      let backlogs = 0;
      let fulls = 0;
      let at = i32x4.add(i32x4.splat((length >> 1) + 32768), i32x4.mul(i32x4.splat(length), v128.load(FOUR)));
      let quartets = samples >> 2;
      do {
        const steps = i32x4.shr_u(i32x4.min_u(at, last), 16);
        const positions = lane.pointsAt(steps, k);
        total = plus(total, positions);
        backlogs += popcnt(i32x4.bitmask(f32x4.lt(positions, empty)));
        if (this.hasCapacity) {
          const drifts = lane.pointsAt(steps, run.setting.width + k);
          fulls += popcnt(i32x4.bitmask(f32x4.ge(drifts, splat(<f32>(terms[1] * table.inverseScale[k])))));
        }
        if (run.problem.geometric) stock += exponentials(origin, scale, positions);
        at = i32x4.add(at, i32x4.splat(4 * length));
      } while (--quartets);
      total = plus(total, f32x4.shuffle(total, total, 2, 3, 0, 1));
      const positions = <f64>(f32x4.extract_lane(total, 0) + f32x4.extract_lane(total, 1));
      stock = run.problem.geometric ? stretch * stock : span * origin + stretch * scale * positions;
      const backlog = stretch * <f64>backlogs;
      const sums = this.sums.values.from(good * SERVICE_SUMS);
      sums[STOCK_SUM] += stock;
      sums[BACKLOG_SUM] += backlog;
      sums[CAPACITY_SUM] += stretch * <f64>fulls;
      sums[DEMAND_SUM] += terms[2] * (run.problem.geometric ? stock : span);
      sums[UNMET_SUM] += terms[2] * backlog;
    } while (++k < this.goods);
  }

  /** Counts the units that a reflecting limit pushed back in the leg, and charges for them. */
  addPushes(lane: Lane): void {
    const problem = this.run.problem;
    for (let k = 0; k < this.goods; k++) {
      const axis = lane.column.axis(k);
      const good = lane.part + k;
      const below = lane.table.scale[k] * (problem.geometric ? problem.lower.forGood(good) : 1);
      const above = lane.table.scale[k] * (problem.geometric ? problem.upper.forGood(good) : 1);
      const shortage = below * problem.shortageCost.forGood(good) * axis.take(Field.LostValued);
      const overflow = above * problem.overflowCost.forGood(good) * axis.take(Field.ScrappedValued);
      lane.costs.boundary += lane.discount * (shortage + overflow);
      this.sums.values[good * SERVICE_SUMS + LOST_SUM] += below * axis.take(Field.Lost);
      this.sums.values[good * SERVICE_SUMS + SCRAPPED_SUM] += above * axis.take(Field.Scrapped);
    }
  }
}
