// What is kept of the paths. Its size does not depend on their number.
import { create, Doubles, List, list } from "../memory";
import { Bands } from "./bands";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Recorder } from "./recorder";
import { Run } from "./run";
import { Service } from "./service";
import { Sketch } from "./sketch";

const COST_BINS = 2048;

/** Welford's running mean and sum of squared deviations. */
function addMoment(moments: Doubles, count: f64, value: f64): void {
  const off = value - moments[0];
  moments[0] += off / count;
  moments[1] += off * (value - moments[0]);
}

function zeroList(count: i32): List {
  const values = list<f64>(count);
  values.values.clear(count);
  return values;
}

/** The sums behind a run, as it is saved. */
@record
@final
@unmanaged
export class Sums {
  steps: f64;
  /** In steps, over all paths. */
  time: f64;
  /** Of the moments and the parts, so that their squares stay in range. */
  unit: f64;
  /** The mean and the sum of squared deviations: of the estimate, and of the plain cost. */
  @plain estimate: List;
  @plain plain: List;
  /** Production, holding, boundary and after the horizon. */
  @plain parts: List;
  @plain service: List;
  costs: Sketch;
  exitTimes: Sketch;
  /** The times of the bands in steps, and a sketch per time and watched good. */
  @plain clocks: List;
  bands: List<Sketch>;
}

@final
@unmanaged
export class Tally {
  private run: Run;
  private sums: Sums;
  private bands: Bands;
  recorder: Recorder;
  service: Service;
  paths: i32;

  static create(run: Run): Tally {
    const tally = create<Tally>();
    const sums = create<Sums>();
    const value = abs(run.setting.scales.value);
    tally.run = run;
    tally.sums = sums;
    tally.recorder = Recorder.create(run);
    tally.service = Service.create(run);
    tally.bands = Bands.create(run);
    sums.unit = value > 1e-100 ? value : 1;
    sums.estimate = zeroList(2);
    sums.plain = zeroList(2);
    sums.parts = zeroList(4);
    sums.service = tally.service.sums;
    sums.costs = Sketch.create(COST_BINS, 0, 1e-5 * sums.unit);
    sums.exitTimes = Sketch.create(COST_BINS, 0, 1e-4 * run.dt);
    sums.clocks = tally.bands.clocks;
    sums.bands = tally.bands.sketches;
    return tally;
  }

  /** Reads a finished leg off the lane's trail. */
  addLeg(lane: Lane): void {
    const run = this.run;
    if (lane.part === 0) {
      this.sums.steps += <f64>lane.steps + (run.setting.partCount === 1 ? <f64>lane.column.bits(Field.Splits) : 0);
      this.sums.time += lane.span;
    }
    run.workLeft -= run.stepPrice * <f64>lane.steps;
    this.service.addLeg(lane);
    if (run.problem.reflects) this.service.addPushes(lane);
    this.bands.addLeg(lane);
    if (lane.path.index < run.recorded) this.recorder.addLeg(lane);
  }

  /** Adds a finished part to its path. Returns whether that completes the path. */
  addPart(lane: Lane): bool {
    const run = this.run;
    const sums = this.sums;
    const path = lane.path;
    path.production += lane.costs.production;
    path.holding += lane.costs.holding;
    path.boundary += lane.costs.boundary;
    path.martingale += lane.costs.martingale;
    if (lane.hasExited) path.boundary += lane.discount * run.problem.exitCost;
    else path.afterHorizon += lane.discount * lane.table.part.dynamics.value(lane.regime, lane.state);
    this.bands.addPart(lane);
    if (path.index < run.recorded) this.recorder.sample(lane, lane.steps, lane.clock);
    if (lane.part < run.setting.partCount - 1) return false;

    const cost = path.production + path.holding + path.boundary + path.afterHorizon;
    const count = <f64>++this.paths;
    const parts = sums.parts.values;
    addMoment(sums.estimate.values, count, (cost - path.martingale) / sums.unit);
    addMoment(sums.plain.values, count, cost / sums.unit);
    parts[0] += path.production / sums.unit;
    parts[1] += path.holding / sums.unit;
    parts[2] += path.boundary / sums.unit;
    parts[3] += path.afterHorizon / sums.unit;
    sums.costs.add(cost);
    if (lane.hasExited) sums.exitTimes.add(lane.clock * run.dt);
    if (path.index < run.recorded) {
      this.recorder.recordings.values[path.index].cost = cost;
      this.recorder.recordings.values[path.index].exited = lane.hasExited;
    }
    return true;
  }

  close(): Sums {
    const sums = this.sums;
    sums.costs.close();
    sums.exitTimes.close();
    for (let k = 0; k < sums.bands.length; k++) sums.bands.values[k].close();
    return sums;
  }
}
