import { create, Doubles, slice } from "../memory";
import { Kind } from "./motion";
import { Path } from "./path";
import { Setting } from "./setting";

/** Evenly spaced samples of a path. As many again may be switches. */
const EVEN_SAMPLES = 1000;
const MOST_SAMPLES = 2 * EVEN_SAMPLES + 2;

/** A record opens with these, then has a row per sample: clock, regime, and each watched good's stock and production. */
enum Header {
  Samples = 0,
  Cost = 1,
  Exited = 2,
  NextClock = 3,
  Switches = 4,
  Count = 5,
}

/** Keeps the first paths of a call, thinned. */
@final
@unmanaged
export class Recorder {
  private setting: Setting;
  private width: i32;
  private records: Doubles;

  static create(setting: Setting): Recorder {
    const recorder = create<Recorder>();
    recorder.setting = setting;
    recorder.width = 2 + 2 * setting.watchCount;
    recorder.records = slice<f64>(setting.recorded * (Header.Count + MOST_SAMPLES * recorder.width));
    for (let index = 0; index < setting.recorded; index++) recorder.record(index).clear(Header.Count);
    return recorder;
  }

  record(index: i32): Doubles {
    return this.records.from(index * (Header.Count + MOST_SAMPLES * this.width));
  }

  private row(record: Doubles, sample: i32): Doubles {
    return record.from(Header.Count + sample * this.width);
  }

  addLeg(path: Path): void {
    const record = this.record(path.index);
    const samples = <i32>record[Header.Samples];
    const hasSwitched = samples > 0 && this.row(record, samples - 1)[1] !== <f64>path.regime;
    const showsSwitch = hasSwitched && record[Header.Switches]++ < EVEN_SAMPLES;
    for (let point = 0; point < path.steps; point++) {
      const clock = path.clock + <f64>point;
      const isDue = clock >= record[Header.NextClock];
      if (isDue) record[Header.NextClock] = clock + this.setting.end / EVEN_SAMPLES;
      if (isDue || (showsSwitch && point === 0)) this.sample(path, point, clock, this.setting.start, clock === 0);
    }
  }

  close(path: Path, cost: f64): void {
    const record = this.record(path.index);
    this.sample(path, path.steps, path.clock, path.state, true);
    record[Header.Cost] = cost;
    record[Header.Exited] = path.hasExited ? 1 : 0;
  }

  /** The two ends of a path are known exactly; the points between come off the trails. */
  private sample(path: Path, point: i32, clock: f64, exact: Doubles, isExact: bool): void {
    const setting = this.setting;
    const record = this.record(path.index);
    const row = this.row(record, min(<i32>record[Header.Samples], MOST_SAMPLES - 1));
    record[Header.Samples] = min(record[Header.Samples] + 1, MOST_SAMPLES);
    row[0] = clock;
    row[1] = <f64>path.regime;
    for (let k = 0; k < setting.watchCount; k++) {
      const good = setting.watched[k];
      const trail = path.trails[good];
      const motion = setting.parts[0].motion;
      const state = isExact ? exact[good] : trail.state(path.firstPoint + point);
      const production =
        motion.kind === Kind.Line
          ? setting.plan.policy.lineProduction(good, path.regime, state)
          : trail.driftPerStep(path.firstPoint + point) / setting.dt + motion.balance(path.regime, good);
      row[2 + 2 * k] = setting.problem.stock(state);
      row[3 + 2 * k] = setting.problem.regimes[path.regime].withinBounds(good, production);
    }
  }
}
