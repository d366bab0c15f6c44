// Runs paths of separate goods through the quads: starts them, turns their legs, and hands rough steps to the walker.
import { allocate, create, Slice, slice, zeros } from "../memory";
import { Lane } from "./lane";
import { Path } from "./path";
import { advance, BATCH, control, drawShocks, QUAD_BYTES, reflect } from "./quad";
import { Setting } from "./setting";
import { correlate } from "./shocks";
import { Table } from "./table";
import { TableMaker } from "./table-maker";
import { Tally } from "./tally";
import { POINT_BYTES, TRAIL_POINTS, Trail } from "./trail";
import { Walker } from "./walker";

/** The `index` of a slot that holds no path. */
const VACANT = -1;

/** By good, then regime. */
function makeTables(setting: Setting): Slice<Table> {
  const regimes = setting.problem.regimeCount;
  const tables = slice<Table>(setting.goods * regimes);
  const maker = TableMaker.create(setting);
  for (let k = 0; k < setting.goods * regimes; k++) {
    const part = setting.parts[k / regimes];
    tables[k] = k >= regimes && part === setting.parts[0] ? tables[k % regimes] : maker.make(part, k % regimes);
  }
  return tables;
}

/** A table in which nothing happens. */
function makeIdleTable(): Table {
  const table = create<Table>();
  table.cells = zeros(8).address(4);
  table.growth = 1;
  table.lower = -1;
  table.upper = 1;
  return table;
}

@final
@unmanaged
export class Lanes {
  private setting: Setting;
  private tally: Tally;
  private walker: Walker;
  private tables: Slice<Table>;
  private idle: Table;
  /** Slot k is lane k % 4 of the quads of group k / 4. */
  private slots: Slice<Path>;
  private groups: i32;
  /** By slot, then good. */
  private lanes: Slice<Lane>;
  private quads: usize;
  /** The trails: by round, then quad. */
  private points: usize;
  /** Two rounds of shocks, and this round's. */
  private shockPairs: usize;
  private shocks: usize;
  private halts: Slice<u32>;
  private round: u32;
  private started: i32;

  static create(setting: Setting, tally: Tally, walker: Walker): Lanes {
    const lanes = create<Lanes>();
    const goods = setting.goods;
    lanes.setting = setting;
    lanes.tally = tally;
    lanes.walker = walker;
    lanes.tables = makeTables(setting);
    lanes.idle = makeIdleTable();
    lanes.groups = min((BATCH + goods - 1) / goods, (setting.paths + 3) >> 2);
    const count = lanes.groups * goods;
    lanes.quads = (allocate(<f64>count * <f64>QUAD_BYTES + 64) + 63) & ~63;
    lanes.shockPairs = allocate(<f64>count * 32);
    lanes.halts = slice<u32>(count / BATCH + 1);
    memory.fill(lanes.quads, 0, <usize>count * QUAD_BYTES);
    const stride = <usize>count * POINT_BYTES;
    lanes.points = (allocate(<f64>stride * TRAIL_POINTS + 64) + 63) & ~63;
    lanes.slots = slice<Path>(4 * lanes.groups);
    lanes.lanes = slice<Lane>(4 * count);
    for (let slot = 0; slot < 4 * lanes.groups; slot++) {
      const path = Path.create(setting);
      lanes.slots[slot] = path;
      for (let good = 0; good < goods; good++) {
        const quad = <usize>((slot >> 2) * goods + good);
        const across = <usize>(slot & 3) * 4;
        path.trails[good].ring = lanes.points + quad * POINT_BYTES + across;
        path.trails[good].stride = stride;
        lanes.lanes[slot * goods + good] = Lane.create(lanes.quads + quad * QUAD_BYTES + across, path, good);
      }
      lanes.refill(slot, 0);
    }
    return lanes;
  }

  /** Runs until all paths are done or the work left falls below `pause`. */
  run(pause: f64): void {
    const setting = this.setting;
    const goods = setting.goods;
    const count = this.groups * goods;
    const quads = this.quads;
    while (this.tally.paths < setting.paths && setting.workLeft >= pause) {
      const round = this.round;
      const shocks = this.shockPairs + <usize>(round & 1) * <usize>count * 16;
      const points = this.points + Trail.offset(round, <usize>count * POINT_BYTES);
      this.shocks = shocks;
      if ((round & 1) === 0) drawShocks(quads, count, round, shocks);
      if (goods > 1) this.correlate();
      if (setting.isControlled) control(quads, count, round, shocks);
      for (let first: u32 = 0; first < <u32>count; first += BATCH) {
        const size = min(BATCH, count - first);
        const at = <usize>first;
        this.halts[first / BATCH] = advance(
          quads + at * QUAD_BYTES,
          size,
          round,
          shocks + at * 16,
          points + at * POINT_BYTES,
        );
      }
      if (setting.problem.reflects) reflect(quads, count, round, points);
      for (let first: u32 = 0; first < <u32>count; first += BATCH) {
        for (let halted = this.halts[first / BATCH]; halted !== 0; halted &= halted - 1) {
          const quad = first + (ctz(halted) >> 2);
          const group = goods > 1 ? quad / goods : quad;
          this.attend(4 * group + (ctz(halted) & 3), quad - group * goods);
        }
      }
      this.round++;
    }
  }

  private correlate(): void {
    const setting = this.setting;
    for (let group = 0; group < this.groups; group++) {
      const paths = this.slots.from(4 * group);
      const regimes = i32x4(paths[0].regime, paths[1].regime, paths[2].regime, paths[3].regime);
      for (let lanes = 15; lanes !== 0; ) {
        const regime = paths[ctz(lanes)].regime;
        const alike = i32x4.bitmask(i32x4.eq(regimes, i32x4.splat(regime)));
        const factor = setting.factors[regime];
        if (factor) correlate(factor, setting.goods, this.shocks + group * setting.goods * 16, alike);
        lanes &= ~alike;
      }
    }
  }

  /** Deals with a lane that halted in this round. */
  private attend(slot: i32, good: i32): void {
    const path = this.slots[slot];
    const round = this.round;
    const step = <i32>(round - path.firstPoint);
    // All goods of a path end a leg together, and the first has already begun the next.
    if (step < 0) return;
    if (path.index === VACANT) {
      this.refill(slot, round + 1);
    } else if (step === <i32>path.span) {
      this.finishLeg(slot, path, step);
    } else {
      const lane = this.lanes[slot * this.setting.goods + good];
      const discount = path.discountAt(step);
      lane.halt(round, discount, this.tally.service);
      this.walk(slot, good, step, 1, discount);
      if (path.hasExited) this.endLeg(slot, path);
      else lane.place(path.state[good], round + 1);
    }
  }

  @inline
  private shock(slot: i32, good: i32): f32 {
    return load<f32>(this.shocks + <usize>(((slot >> 2) * this.setting.goods + good) * 16 + (slot & 3) * 4));
  }

  private walk(slot: i32, good: i32, step: i32, share: f64, discount: f64): void {
    const path = this.slots[slot];
    const walker = this.walker;
    const dt = this.setting.dt;
    const volatility = this.setting.parts[good].motion.volatility(path.regime, 0);
    walker.take(path, good, discount);
    walker.noise[0] = volatility * sqrt(share * dt) * <f64>this.shock(slot, good);
    const jumpRate = walker.step(step, share * dt);
    if (share < 1) path.jumpRate += jumpRate;
    path.trails[good].write(this.round + 1, path.state[good], walker.drift[0] * dt);
  }

  private finishLeg(slot: i32, path: Path, step: i32): void {
    const goods = this.setting.goods;
    const share = path.span - <f64>step;
    const discount = path.discountAt(step);
    for (let good = 0; good < goods; good++) {
      const lane = this.lanes[slot * goods + good];
      lane.halt(this.round, discount, this.tally.service);
      if (share === 0 || lane.finish(this.round, <f32>share, this.shock(slot, good), discount)) continue;
      this.walk(slot, good, step, share, discount);
    }
    this.endLeg(slot, path);
  }

  private endLeg(slot: i32, path: Path): void {
    this.tally.addLeg(path);
    if (path.endLeg()) {
      this.beginLeg(slot, path, this.round + 1);
    } else {
      this.tally.addPath(path);
      this.refill(slot, this.round + 1);
    }
  }

  /** Puts the next path in a slot, to start in `round`. */
  private refill(slot: i32, round: u32): void {
    const setting = this.setting;
    const path = this.slots[slot];
    const lanes = this.lanes.from(slot * setting.goods);
    const hasMore = this.started < setting.paths;
    // Shocks come in pairs, so a path waits for an even round.
    if (hasMore && (round & 1) === 0) {
      path.begin(this.started++);
      for (let good = 0; good < setting.goods; good++) lanes[good].seed(path.demand.word(), round);
      this.beginLeg(slot, path, round);
      return;
    }
    path.index = VACANT;
    path.firstPoint = round;
    for (let good = 0; good < setting.goods; good++) {
      lanes[good].load(this.idle, hasMore ? round : round - 1);
      lanes[good].place(0, round);
    }
  }

  private beginLeg(slot: i32, path: Path, round: u32): void {
    const setting = this.setting;
    path.beginLeg(round);
    for (let good = 0; good < setting.goods; good++) {
      const lane = this.lanes[slot * setting.goods + good];
      lane.load(this.tables[good * setting.problem.regimeCount + path.regime], round + <u32>(<i32>path.span));
      lane.place(path.state[good], round);
    }
  }
}
