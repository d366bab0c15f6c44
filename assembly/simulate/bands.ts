import { create, Doubles, Slice, slice } from "../memory";
import { Path } from "./path";
import { Setting } from "./setting";
import { Output, SKETCH_HEADER, Sketch } from "./sketch";

const BINS = 256;
const MOST_TIMES = 25;

function stockSketch(setting: Setting, good: i32): Sketch {
  const part = setting.parts[min(good, setting.partCount - 1)];
  const motion = part.motion;
  const own = min(good, motion.size - 1);
  const centre = setting.problem.stock(part.rest[setting.regime * motion.size + own]);
  const spread = motion.size > 1 ? 0 : part.spread[setting.regime];
  const noise = motion.volatility(setting.regime, own) * sqrt(16 * setting.suggestedStep);
  return Sketch.create(BINS, centre, max(spread, noise) * (setting.problem.geometric ? centre : 1));
}

/** The spread of each watched good's stock at a few times, which are whole steps and closer together at first. */
@final
@unmanaged
export class Bands {
  private setting: Setting;
  private clocks: Doubles;
  private count: i32;
  /** By time, then watched good. */
  private sketches: Slice<Sketch>;

  static create(setting: Setting): Bands {
    const bands = create<Bands>();
    bands.setting = setting;
    bands.clocks = slice<f64>(MOST_TIMES + 1);
    bands.sketches = slice<Sketch>(MOST_TIMES * setting.watchCount);
    for (let time = 0; time < MOST_TIMES; time++) {
      const share = <f64>time / <f64>(MOST_TIMES - 1);
      const clock = share < 1 ? floor(setting.end * share * share) : setting.end;
      if (time > 0 && clock === bands.clocks[bands.count - 1]) continue;
      for (let k = 0; k < setting.watchCount; k++) {
        bands.sketches[bands.count * setting.watchCount + k] = stockSketch(setting, setting.watched[k]);
      }
      bands.clocks[bands.count++] = clock;
    }
    bands.clocks[bands.count] = Infinity;
    return bands;
  }

  /** Takes each time within the leg from the nearest point. */
  @inline
  addLeg(path: Path): void {
    const setting = this.setting;
    const watchCount = setting.watchCount;
    const end = path.clock + path.span;
    let time = path.nextBand;
    for (; this.clocks[time] < end; time++) {
      const point = path.firstPoint + <i32>(this.clocks[time] - path.clock + 0.5);
      for (let k = 0; k < watchCount; k++) {
        const stock = setting.problem.stock(path.trails[setting.watched[k]].state(point));
        const sketch = this.sketches[time * watchCount + k];
        inline.always(sketch.add(stock));
      }
    }
    path.nextBand = time;
  }

  /** The times that the legs leave out: the start, and all from the path's end on. */
  addEnds(path: Path): void {
    const setting = this.setting;
    for (let k = 0; k < setting.watchCount; k++) {
      const good = setting.watched[k];
      const last = setting.problem.stock(path.state[good]);
      this.sketches[k].add(setting.problem.stock(setting.start[good]));
      for (let time = path.nextBand; time < this.count; time++) this.sketches[time * setting.watchCount + k].add(last);
    }
  }

  /** The most numbers that `write` writes. */
  get room(): i32 {
    return 1 + this.count * (1 + this.setting.watchCount * (SKETCH_HEADER + BINS));
  }

  write(output: Output): void {
    output.list(this.clocks, this.count);
    for (let k = 0; k < this.count * this.setting.watchCount; k++) this.sketches[k].write(output);
  }
}
