import { create, List, list } from "../memory";
import { BAND_ROOM, Lane } from "./lane";
import { Run } from "./run";
import { Setting } from "./setting";
import { Sketch } from "./sketch";
import { lesser, secondColumn } from "./vector";

const BINS = 256;
const MOST_TIMES = BAND_ROOM - 3;

function stockSketch(setting: Setting, coordinate: i32): Sketch {
  const part = setting.parts[min(coordinate, setting.partCount - 1)];
  const dynamics = part.dynamics;
  const own = min(coordinate, dynamics.size - 1);
  const centre = setting.problem.stock(part.rest[setting.regime * dynamics.size + own]);
  const spread = setting.width > 1 ? 0 : part.spread[setting.regime];
  const noise = dynamics.volatility(setting.regime, own) * sqrt(16 * setting.scales.step);
  return Sketch.create(BINS, centre, max(spread, noise) * (setting.problem.geometric ? centre : 1));
}

/** The spread of each watched good's stock at a few times, which are whole steps and closer together at first. */
@final
@unmanaged
export class Bands {
  private run: Run;
  /** Infinite ones follow the last. */
  clocks: List;
  /** By time, then watched good. */
  sketches: List<Sketch>;

  static create(run: Run): Bands {
    const bands = create<Bands>();
    const watched = run.setting.watched;
    const clocks = list<f64>(BAND_ROOM);
    const sketches = list<Sketch>(MOST_TIMES * watched.length);
    let count = 0;
    for (let time = 0; time < MOST_TIMES; time++) {
      const share = <f64>time / <f64>(MOST_TIMES - 1);
      const clock = share < 1 ? floor(run.end * share * share) : run.end;
      if (time > 0 && clock === clocks.values[count - 1]) continue;
      for (let k = 0; k < watched.length; k++)
        sketches.values[count * watched.length + k] = stockSketch(run.setting, watched.values[k]);
      clocks.values[count++] = clock;
    }
    for (let time = count; time < BAND_ROOM; time++) clocks.values[time] = Infinity;
    clocks.length = count;
    sketches.length = count * watched.length;
    bands.run = run;
    bands.clocks = clocks;
    bands.sketches = sketches;
    return bands;
  }

  /**
   * Notes the states at the times within the leg, each from the nearest point. It takes four times at once, to spare the
   * processor a branch that it cannot predict; later legs overwrite those that were not yet due.
   */
  addLeg(lane: Lane): void {
    const table = lane.table;
    // A time nearer to the leg's end is left to the first point of the next.
    const end = f64x2.splat(lane.clock + lesser(lane.span, <f64>lane.steps - 0.5));
    const start = f64x2.splat(lane.clock);
    // Adding this rounds a double, and leaves the integer in its low bits.
    const rounder = f64x2.splat(6755399441055744);
    let due: i32;
    do {
      const time = lane.nextBand;
      const early = v128.load(this.clocks.values.span(time, 4));
      const late = v128.load(this.clocks.values.span(time, 4), 16);
      const steps = i32x4.shuffle(
        f64x2.add(f64x2.sub(early, start), rounder),
        f64x2.add(f64x2.sub(late, start), rounder),
        0,
        2,
        4,
        6,
      );
      let k = 0;
      do {
        const positions = lane.pointsAt(steps, k);
        const origin = f64x2.splat(table.origin[k]);
        const scale = f64x2.splat(table.scale[k]);
        const states = lane.bands.span(k * BAND_ROOM + time, 4);
        v128.store(states, f64x2.add(origin, f64x2.mul(scale, f64x2.promote_low_f32x4(positions))));
        v128.store(
          states,
          f64x2.add(origin, f64x2.mul(scale, f64x2.promote_low_f32x4(secondColumn(positions, positions)))),
          16,
        );
      } while (++k < this.run.setting.width);
      due = popcnt(i32x4.bitmask(i32x4.shuffle(f64x2.lt(early, end), f64x2.lt(late, end), 0, 2, 4, 6)));
      lane.nextBand = time + due;
    } while (due === 4);
  }

  /** Counts a finished part. It keeps its last state at the times after its end. */
  addPart(lane: Lane): void {
    const setting = this.run.setting;
    const problem = setting.problem;
    const count = setting.watched.length;
    for (let k = 0; k < setting.width; k++) {
      const place = this.run.places[lane.part + k];
      if (place < 0) continue;
      const stocks = lane.bands.from(k * BAND_ROOM);
      const last = problem.stock(lane.coordinate(k));
      const times = this.clocks.length;
      stocks[0] = setting.stocks.values[lane.part + k];
      for (let time = 1; problem.geometric && time < lane.nextBand; time++) stocks[time] = Math.exp(stocks[time]);
      for (let time = lane.nextBand; time < times; time++) stocks[time] = last;
      for (let time = 0; time < times; time++) this.sketches.values[time * count + place].add(stocks[time]);
    }
  }
}
