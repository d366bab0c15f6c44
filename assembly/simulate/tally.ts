// What is kept of the paths. Its size does not depend on their number.
import { create, Doubles, slice, zeros } from "../memory";
import { Bands } from "./bands";
import { Path } from "./path";
import { Recorder } from "./recorder";
import { Service } from "./service";
import { Setting } from "./setting";
import { Output, SKETCH_HEADER, Sketch } from "./sketch";

const COST_BINS = 2048;

/** Welford's running mean and sum of squared deviations. */
function addMoment(moments: Doubles, count: f64, value: f64): void {
  const off = value - moments[0];
  moments[0] += off / count;
  moments[1] += off * (value - moments[0]);
}

@final
@unmanaged
export class Tally {
  private setting: Setting;
  recorder: Recorder;
  paths: i32;
  steps: f64;
  private time: f64;
  /** Moments are of costs in this unit, so that their squares stay in range. */
  private unit: f64;
  /** The estimate's two moments, the plain cost's, and the sums of its four parts. */
  private totals: Doubles;
  service: Service;
  private costs: Sketch;
  private exitTimes: Sketch;
  private bands: Bands;

  static create(setting: Setting): Tally {
    const tally = create<Tally>();
    tally.setting = setting;
    tally.recorder = Recorder.create(setting);
    tally.unit = abs(setting.startValue) > 1e-100 ? abs(setting.startValue) : 1;
    tally.totals = zeros(8);
    tally.service = Service.create(setting);
    tally.costs = Sketch.create(COST_BINS, 0, 1e-5 * tally.unit);
    tally.exitTimes = Sketch.create(COST_BINS, 0, 1e-4 * setting.dt);
    tally.bands = Bands.create(setting);
    return tally;
  }

  /** Reads a finished leg off the path's trails. */
  addLeg(path: Path): void {
    const setting = this.setting;
    this.steps += <f64>path.steps;
    this.time += path.span;
    setting.workLeft -= setting.stepWork * <f64>path.steps;
    for (let good = 0; good < setting.goods; good++) this.service.addLeg(path, good);
    this.bands.addLeg(path);
    if (path.index < setting.recorded) this.recorder.addLeg(path);
  }

  addPath(path: Path): void {
    const setting = this.setting;
    const totals = this.totals;
    const afterHorizon = path.hasExited ? 0 : path.discount * setting.value(path.regime, path.state);
    const cost = path.production + path.holding + path.boundary + afterHorizon;
    const count = <f64>++this.paths;
    addMoment(totals, count, (cost - path.surprise) / this.unit);
    addMoment(totals.from(2), count, cost / this.unit);
    totals[4] += path.production / this.unit;
    totals[5] += path.holding / this.unit;
    totals[6] += path.boundary / this.unit;
    totals[7] += afterHorizon / this.unit;
    this.costs.add(cost);
    if (path.hasExited) this.exitTimes.add(path.clock * setting.dt);
    this.bands.addEnds(path);
    if (path.index < setting.recorded) this.recorder.close(path, cost);
  }

  /** Lays everything out as src/simulate/tally.ts reads it. */
  write(): Doubles {
    const start = slice<f64>(12 + this.service.size + 2 * (SKETCH_HEADER + COST_BINS) + this.bands.room);
    const output = Output.open(start);
    output.number(this.steps);
    output.number(this.time);
    output.number(this.unit);
    for (let k = 0; k < 8; k++) output.number(this.totals[k]);
    output.list(this.service.sums, this.service.size);
    this.costs.write(output);
    this.exitTimes.write(output);
    this.bands.write(output);
    return start;
  }
}
