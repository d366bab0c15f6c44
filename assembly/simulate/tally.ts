// What is kept of the paths. Its size does not depend on their number.
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { Path, Trail } from "./path";
import { Recorder } from "./recorder";
import { Setting } from "./setting";
import { Output, SKETCH_HEADER, Sketch } from "./sketch";

const COST_BINS = 2048;
const BAND_BINS = 256;
const BAND_TIMES = 33;

/** Each good's sums over time, in the order in which the host reads them. Time is in steps. */
enum Sum {
  Stock = 0,
  Backlog = 1,
  Capacity = 2,
  Demand = 3,
  Unmet = 4,
  Lost = 5,
  Scrapped = 6,
  Count = 7,
}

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
  private recorder: Recorder;
  paths: i32;
  steps: f64;
  private time: f64;
  /** Moments are of costs in this unit, so that their squares stay in range. */
  private unit: f64;
  /** The estimate's two moments, the plain cost's, and the sums of its four parts. */
  private totals: Doubles;
  private service: Doubles;
  private costs: Sketch;
  private exitTimes: Sketch;
  private bandClocks: Doubles;
  private bandCount: i32;
  /** By time, then watched good. */
  private bands: Slice<Sketch>;

  static create(setting: Setting): Tally {
    const tally = create<Tally>();
    tally.setting = setting;
    tally.recorder = Recorder.create(setting);
    tally.unit = abs(setting.startValue) > 1e-100 ? abs(setting.startValue) : 1;
    tally.totals = zeros(8);
    tally.service = zeros(setting.goods * Sum.Count);
    tally.costs = Sketch.create(COST_BINS, 0, 1e-5 * tally.unit);
    tally.exitTimes = Sketch.create(COST_BINS, 0, 1e-4 * setting.dt);
    tally.bandClocks = slice<f64>(BAND_TIMES + 1);
    tally.bands = slice<Sketch>(BAND_TIMES * setting.watched.length);
    for (let k = 0; k < BAND_TIMES; k++) {
      const share = <f64>k / <f64>(BAND_TIMES - 1);
      const clock = share < 1 ? floor(setting.end * share * share) : setting.end;
      if (k === 0 || clock > tally.bandClocks[tally.bandCount - 1]) tally.addBand(clock);
    }
    tally.bandClocks[tally.bandCount] = Infinity;
    return tally;
  }

  private addBand(clock: f64): void {
    const setting = this.setting;
    const watched = setting.watched;
    for (let k = 0; k < watched.length; k++) {
      const good = <i32>watched.values[k];
      const part = setting.parts[min(good, setting.partCount - 1)];
      const motion = part.motion;
      const own = min(good, motion.size - 1);
      const centre = setting.problem.stock(part.rest[setting.regime * motion.size + own]);
      const spread = motion.size > 1 || motion.isUnbounded ? 0 : part.spread[setting.regime];
      const noise = motion.volatility(setting.regime, own) * sqrt(16 * setting.suggestedStep);
      const scale = max(spread, noise) * (setting.problem.geometric ? centre : 1);
      this.bands[this.bandCount * watched.length + k] = Sketch.create(BAND_BINS, centre, scale);
    }
    this.bandClocks[this.bandCount++] = clock;
  }

  /** Counts units pushed back in: lost if `units` is positive, scrapped if negative. */
  addPush(good: i32, units: f64): void {
    this.service[good * Sum.Count + (units > 0 ? Sum.Lost : Sum.Scrapped)] += abs(units);
  }

  /** Reads a finished leg off the path's trails. */
  addLeg(path: Path): void {
    const setting = this.setting;
    this.steps += <f64>path.steps;
    this.time += path.span;
    setting.workLeft -= setting.stepWork * <f64>path.steps;
    for (let good = 0; good < setting.goods; good++) this.addService(path, good, path.trails[good]);
    for (; this.bandClocks[path.nextBand] < path.clock + path.span; path.nextBand++) {
      const nearest = <i32>(this.bandClocks[path.nextBand] - path.clock + 0.5);
      this.addStocks(path, path.nextBand === 0 ? -1 : min(nearest, path.steps));
    }
    if (path.index < setting.recorded) this.recorder.addLeg(path);
  }

  /** Adds to the next band the stocks at a point of the leg, or with -1 those at the start, or with -2 the last. */
  private addStocks(path: Path, point: i32): void {
    const setting = this.setting;
    const watched = setting.watched;
    const bands = this.bands.from(path.nextBand * watched.length);
    for (let k = 0; k < watched.length; k++) {
      const good = <i32>watched.values[k];
      const exact = point === -1 ? setting.start : path.state;
      bands[k].add(setting.problem.stock(point < 0 ? exact[good] : path.trails[good].state(path.firstPoint + point)));
    }
  }

  /** The trapezoid rule on the leg's points. Past the start it takes every eighth: those between add little. */
  private addService(path: Path, good: i32, trail: Trail): void {
    const problem = this.setting.problem;
    const own = problem.regimes[path.regime];
    const demand = own.demand.forGood(good);
    const balance = demand + (problem.geometric ? 0.5 * own.covariance(good, good) : 0);
    const room = own.productionMax.forGood(good) - balance;
    const full = room - 1e-6 * abs(room);
    const stride = path.clock < 16 ? 2 : 8;
    let stock: f64 = 0;
    let backlog: f64 = 0;
    let capacity: f64 = 0;
    let before: f64 = 0;
    let now: f64 = 0;
    for (let point = 0; ; ) {
      const next = min(point + stride, path.steps);
      const after = next === path.steps ? path.span : <f64>next;
      const weight = 0.5 * (after - before);
      const level = problem.stock(trail.state(path.firstPoint + point));
      stock += weight * level;
      backlog += weight * <f64>(<i32>(level < 0));
      capacity += weight * <f64>(<i32>(trail.drift(path.firstPoint + point) >= full));
      if (point === next) break;
      point = next;
      before = now;
      now = after;
    }
    const sums = this.service.from(good * Sum.Count);
    const wanted = max(demand, 0);
    sums[Sum.Stock] += stock;
    sums[Sum.Backlog] += backlog;
    sums[Sum.Capacity] += capacity;
    sums[Sum.Demand] += wanted * (problem.geometric ? stock : path.span);
    sums[Sum.Unmet] += wanted * backlog;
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
    for (; path.nextBand < this.bandCount; path.nextBand++) this.addStocks(path, -2);
    if (path.index < setting.recorded) this.recorder.close(path, cost);
  }

  /** Lays everything out as src/simulate/tally.ts reads it. */
  write(): Doubles {
    const setting = this.setting;
    const sketches = this.bandCount * setting.watched.length;
    const serviceSums = setting.goods * Sum.Count;
    const room = 16 + serviceSums + BAND_TIMES + (sketches + 2) * SKETCH_HEADER + sketches * BAND_BINS + 2 * COST_BINS;
    const start = slice<f64>(room);
    const output = Output.open(start);
    output.number(this.steps);
    output.number(this.time);
    output.number(this.unit);
    for (let k = 0; k < 8; k++) output.number(this.totals[k]);
    output.number(serviceSums);
    for (let k = 0; k < serviceSums; k++) output.number(this.service[k]);
    this.costs.write(output);
    this.exitTimes.write(output);
    output.number(this.bandCount);
    for (let k = 0; k < this.bandCount; k++) output.number(this.bandClocks[k]);
    for (let k = 0; k < sketches; k++) this.bands[k].write(output);
    return start;
  }

  trajectory(index: i32): Doubles {
    return this.recorder.record(index);
  }
}
