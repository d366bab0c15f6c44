// Runs paths of separate goods through the quads: starts them, turns their legs, and hands rough steps to the walker.
import { allocate, create, Slice, slice, zeros } from "../memory";
import { Path } from "./path";
import {
  CELLS,
  COUNTER,
  COUNTER_STRIDE,
  DISCOUNT,
  DRIFT_OFFSET,
  drawShocks,
  FADE,
  HOLDING,
  JUMP_RATE,
  KEY,
  LEFT,
  LOST,
  LOST_DISCOUNTED,
  LOWER,
  NOISE,
  POSITION,
  PRODUCTION,
  QUAD_BYTES,
  SCRAPPED,
  SCRAPPED_DISCOUNTED,
  SURPRISE,
  stepQuads,
  TRAIL,
  UPPER,
} from "./quad";
import { Setting } from "./setting";
import { correlate } from "./shocks";
import { Table, TableMaker } from "./table";
import { Tally } from "./tally";
import { Walker } from "./walker";

/** Enough quads in a round to hide the wait for each one's lookup. */
const QUADS_IN_FLIGHT = 8;
/** The `index` of a path slot that holds no path. */
const VACANT = -1;

function take(address: usize): f64 {
  const sum = load<f32>(address);
  store<f32>(address, 0);
  return <f64>sum;
}

@final
@unmanaged
export class Lanes {
  private setting: Setting;
  private tally: Tally;
  private walker: Walker;
  /** By good, then regime. */
  private tables: Slice<Table>;
  /** Nothing happens in its one cell. */
  private idle: Table;
  /** Slot k is lane k % 4 of the quads of group k / 4. */
  private slots: Slice<Path>;
  private groups: i32;
  private quads: usize;
  private shocks: usize;
  private halts: Slice<i32>;
  private round: u32;
  private started: i32;

  static create(setting: Setting, tally: Tally, walker: Walker): Lanes {
    const lanes = create<Lanes>();
    const goods = setting.goods;
    const regimes = setting.problem.regimeCount;
    lanes.setting = setting;
    lanes.tally = tally;
    lanes.walker = walker;
    lanes.tables = slice<Table>(goods * regimes);
    const maker = TableMaker.create(setting);
    for (let k = 0; k < goods * regimes; k++) {
      const part = setting.parts[k / regimes];
      const isShared = k >= regimes && part === setting.parts[0];
      lanes.tables[k] = isShared ? lanes.tables[k % regimes] : maker.make(part, k % regimes);
    }
    lanes.idle = create<Table>();
    lanes.idle.cells = zeros(8).address(4);
    lanes.idle.lower = -1;
    lanes.idle.upper = 1;

    lanes.groups = min((QUADS_IN_FLIGHT + goods - 1) / goods, (setting.paths + 3) >> 2);
    const count = lanes.groups * goods;
    lanes.quads = (allocate(<f64>count * <f64>QUAD_BYTES + 64) + 63) & ~63;
    lanes.shocks = allocate(<f64>count * 32);
    lanes.halts = slice<i32>(count + 1);
    for (let k = 0; k < count; k++) memory.fill(lanes.quads + <usize>k * QUAD_BYTES, 0, TRAIL);
    lanes.slots = slice<Path>(4 * lanes.groups);
    for (let slot = 0; slot < 4 * lanes.groups; slot++) {
      const path = Path.create(setting);
      lanes.slots[slot] = path;
      for (let good = 0; good < goods; good++) path.trails[good].ring = lanes.lane(slot, good) + TRAIL;
      lanes.refill(slot, 0);
    }
    return lanes;
  }

  @inline
  private lane(slot: i32, good: i32): usize {
    return this.quads + <usize>((slot >> 2) * this.setting.goods + good) * QUAD_BYTES + <usize>(slot & 3) * 4;
  }

  @inline
  private table(path: Path, good: i32): Table {
    return this.tables[good * this.setting.problem.regimeCount + path.regime];
  }

  /** Runs until all paths are done or the work left falls below `pause`. */
  run(pause: f64): void {
    const setting = this.setting;
    const goods = setting.goods;
    const count = this.groups * goods;
    while (this.tally.paths < setting.paths && setting.workLeft >= pause) {
      const round = this.round;
      const shocks = this.shocks + <usize>(round & 1) * <usize>count * 16;
      if ((round & 1) === 0) drawShocks(this.quads, count, round, shocks);
      if (goods > 1) this.correlate(shocks);
      const halts = this.halts;
      const halted = stepQuads(this.quads, count, round, shocks, setting.isControlled, setting.problem.reflects, halts);
      for (let k = 0; k < halted; k++) {
        const quad = halts[k] >> 4;
        const group = goods > 1 ? quad / goods : quad;
        for (let lanes = halts[k] & 15; lanes !== 0; lanes &= lanes - 1) {
          const lane = ctz(lanes);
          this.attend(4 * group + lane, quad - group * goods, load<f32>(shocks + quad * 16 + lane * 4));
        }
      }
      this.round++;
    }
  }

  private correlate(shocks: usize): void {
    const setting = this.setting;
    for (let group = 0; group < this.groups; group++) {
      const paths = this.slots.from(4 * group);
      const regimes = i32x4(paths[0].regime, paths[1].regime, paths[2].regime, paths[3].regime);
      for (let lanes = 15; lanes !== 0; ) {
        const regime = paths[ctz(lanes)].regime;
        const alike = i32x4.bitmask(i32x4.eq(regimes, i32x4.splat(regime)));
        const factor = setting.factors[regime];
        if (factor) correlate(factor, setting.goods, shocks + group * setting.goods * 16, alike);
        lanes &= ~alike;
      }
    }
  }

  /** Deals with a lane that stood still in this round. */
  private attend(slot: i32, good: i32, shock: f32): void {
    const path = this.slots[slot];
    const step = <i32>(this.round - path.firstPoint);
    // All goods of a path end a leg together, and the first has already begun the next.
    if (step < 0) return;
    if (path.index === VACANT) this.refill(slot, this.round + 1);
    else if (step === path.steps) this.endLeg(slot, path);
    else this.walk(slot, path, good, step, shock);
  }

  /** Puts the next path in a slot, to start in `round`. */
  private refill(slot: i32, round: u32): void {
    const setting = this.setting;
    const path = this.slots[slot];
    const hasMore = this.started < setting.paths;
    path.index = VACANT;
    path.firstPoint = round;
    // Shocks come in pairs, so a path waits for an even round.
    if (!hasMore || round & 1) {
      for (let good = 0; good < setting.goods; good++)
        this.load(this.lane(slot, good), this.idle, 0, hasMore ? 0 : 1e30);
      return;
    }
    path.begin(this.started++);
    for (let good = 0; good < setting.goods; good++) {
      const word = path.demand.word();
      store<u32>(this.lane(slot, good), <u32>word - round * COUNTER_STRIDE, COUNTER);
      store<u32>(this.lane(slot, good), <u32>(word >> 32), KEY);
    }
    this.beginLeg(slot, path, round);
  }

  private load(lane: usize, table: Table, position: f32, left: f32): void {
    store<f32>(lane, position, POSITION);
    store<f32>(lane, left, LEFT);
    store<f32>(lane, 1, DISCOUNT);
    store<usize>(lane, table.cells, CELLS);
    store<f32>(lane, table.driftOffset, DRIFT_OFFSET);
    store<f32>(lane, table.noise, NOISE);
    store<f32>(lane, table.fade, FADE);
    store<f32>(lane, table.lower, LOWER);
    store<f32>(lane, table.upper, UPPER);
  }

  private beginLeg(slot: i32, path: Path, round: u32): void {
    path.beginLeg(round);
    for (let good = 0; good < this.setting.goods; good++) {
      const table = this.table(path, good);
      const trail = path.trails[good];
      trail.origin = table.origin;
      trail.scale = table.scale;
      trail.driftScale = table.scale / this.setting.dt;
      this.load(this.lane(slot, good), table, trail.position(path.state[good]), <f32>path.span);
    }
  }

  /** Brings `path.state` up to date, unless it already is and has more digits: near a limit they matter. */
  private readState(path: Path, good: i32, lane: usize): void {
    const trail = path.trails[good];
    const position = load<f32>(lane, POSITION);
    if (position === trail.position(path.state[good])) return;
    const motion = this.setting.parts[good].motion;
    path.state[good] = max(motion.lower[0], min(trail.origin + trail.scale * <f64>position, motion.upper[0]));
  }

  private walk(slot: i32, path: Path, good: i32, step: i32, shock: f32): void {
    const setting = this.setting;
    const lane = this.lane(slot, good);
    const trail = path.trails[good];
    const walker = this.walker;
    const left = load<f32>(lane, LEFT);
    const share = min<f32>(left, 1);
    const discount = <f64>load<f32>(lane, DISCOUNT);
    const duration = <f64>share * setting.dt;
    this.readState(path, good, lane);
    walker.take(path, good, path.discount * discount);
    walker.noise[0] = setting.parts[good].motion.volatility(path.regime, 0) * sqrt(duration) * <f64>shock;
    const jumpRate = walker.step(step, duration);
    store<f32>(lane, trail.position(path.state[good]), POSITION);
    store<f32>(lane, left - share, LEFT);
    store<f32>(lane, <f32>(discount * Math.exp(-setting.problem.regimes[path.regime].discount * duration)), DISCOUNT);
    store<f32>(lane, 0, JUMP_RATE);
    if (path.hasExited) {
      trail.write(this.round + 1, path.state[good], walker.drift[0]);
      this.endLeg(slot, path);
    } else if (step + 1 === path.steps) {
      path.jumpRate += jumpRate;
    }
  }

  private endLeg(slot: i32, path: Path): void {
    const setting = this.setting;
    const problem = setting.problem;
    for (let good = 0; good < setting.goods; good++) {
      const lane = this.lane(slot, good);
      const table = this.table(path, good);
      const unit = path.discount * table.costUnit;
      this.readState(path, good, lane);
      path.production += path.discount * table.productionUnit * take(lane + PRODUCTION);
      path.holding += unit * take(lane + HOLDING);
      path.surprise += unit * take(lane + SURPRISE);
      path.jumpRate += (unit * take(lane + JUMP_RATE)) / setting.dt;
      if (!problem.reflects) continue;
      const below = table.scale * (problem.geometric ? problem.lower.forGood(good) : 1);
      const above = table.scale * (problem.geometric ? problem.upper.forGood(good) : 1);
      const shortage = below * problem.shortageCost.forGood(good) * take(lane + LOST_DISCOUNTED);
      const overflow = above * problem.overflowCost.forGood(good) * take(lane + SCRAPPED_DISCOUNTED);
      path.boundary += path.discount * (shortage + overflow);
      this.tally.addPush(good, below * take(lane + LOST));
      this.tally.addPush(good, -above * take(lane + SCRAPPED));
    }
    this.tally.addLeg(path);
    if (path.endLeg()) {
      this.beginLeg(slot, path, this.round + 1);
    } else {
      this.tally.addPath(path);
      this.refill(slot, this.round + 1);
    }
  }
}
