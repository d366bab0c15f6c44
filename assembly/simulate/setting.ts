// What a simulation is asked to do, and the scales that it takes from the plan.
import { solveInPlace } from "../algebra";
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { Problem } from "../model/problem";
import { Packet } from "../packet";
import { steeringLevels } from "../plan/levels";
import { Plan } from "../plan/plan";
import { PolicyKind } from "../plan/policy";
import { Form } from "../plan/solution";
import { Kind, Motion } from "./motion";
import { correlationFactors, Factor } from "./shocks";
import { StepSize } from "./step-size";
import { TRAIL_POINTS } from "./trail";

const DEFAULT_SLACK: f64 = 0.5;

/** A motion with its scales. Goods that are alike share one. */
@final
@unmanaged
export class Part {
  motion: Motion;
  /** Where the stock rests: a point per regime. */
  rest: Doubles;
  /** How far from there the drift overcomes the noise, per regime. */
  spread: Doubles;
  /** The size of this part's expected cost. */
  costScale: f64;
}

/** Looks outward from the resting point, along coordinate 0. */
function findSpread(whole: Motion, regime: i32, rest: Doubles, probe: Doubles, drift: Doubles): f64 {
  const motion = whole.section;
  const volatility = motion.volatility(regime, 0);
  const noise = volatility * volatility * (whole === motion ? 1 : 0.5 * <f64>motion.problem.goods);
  let high = 0.25 * (motion.upper[0] - motion.lower[0]);
  let low = high * 1e-11;
  for (let halving = 0; halving < 8; halving++) {
    const spread = sqrt(low) * sqrt(high);
    let pull: f64 = Infinity;
    for (let side: f64 = -1; side <= 1; side += 2) {
      probe.copyFrom(rest, motion.size);
      probe[0] += side * spread;
      if (probe[0] <= motion.lower[0] || probe[0] >= motion.upper[0]) continue;
      motion.confine(probe);
      motion.drift(regime, probe, drift);
      pull = min(pull, abs(drift[0]));
    }
    if (pull * spread > noise) high = spread;
    else low = spread;
  }
  return high;
}

@final
@unmanaged
export class Setting {
  plan: Plan;
  problem: Problem;
  /** One part per separate good, or a single part for goods that move together. */
  parts: Slice<Part>;
  partCount: i32;
  /** Coordinates in all, and how many of the first are goods. */
  size: i32;
  goods: i32;
  start: Doubles;
  regime: i32;
  /** Coordinates, in the order in which the host wants their bands. */
  watched: Slice<i32>;
  watchCount: i32;
  factors: Slice<Factor>;
  suggestedStep: f64;

  // The host sets the rest once it has seen the scales.
  key: u64;
  firstPath: f64;
  paths: i32;
  recorded: i32;
  dt: f64;
  /** The horizon, in steps. */
  end: f64;
  /** Per regime: the mean stay in steps, and the discount after each number of steps that a leg may have. */
  meanStays: Doubles;
  decays: Doubles;
  isControlled: bool;
  startValue: f64;
  /** In steps of one good in the lanes: the price of a step and of a switch, of a walker's step, and the total. */
  stepWork: f64;
  switchWork: f64;
  walkWork: f64;
  workLeft: f64;

  static read(plan: Plan, packet: Packet): Setting {
    const setting = create<Setting>();
    const problem = plan.problem;
    setting.plan = plan;
    setting.problem = problem;
    const kind = packet.integer();
    const hidden = packet.integer();
    const stocks = packet.list();
    setting.regime = packet.integer();
    setting.watchCount = packet.integer();
    setting.watched = slice<i32>(setting.watchCount);
    for (let k = 0; k < setting.watchCount; k++) setting.watched[k] = packet.integer();
    setting.size = stocks.length;
    setting.goods = stocks.length - (hidden > 0 ? 2 : 0);
    setting.start = slice<f64>(setting.size);
    for (let k = 0; k < setting.size; k++) setting.start[k] = problem.state(stocks.values[k]);
    setting.suggestedStep = Infinity;

    const policy = plan.policy;
    const alike = plan.solution.curveCount === 1 && (policy.kind === PolicyKind.Rule || policy.guide.curveCount === 1);
    setting.partCount = kind === Kind.Line ? problem.goods : 1;
    setting.parts = slice<Part>(setting.partCount);
    for (let k = 0; k < setting.partCount; k++) {
      if (k > 0 && alike) {
        setting.parts[k] = setting.parts[0];
        continue;
      }
      const motion = Motion.create(plan, kind, k, kind === Kind.Line ? 1 : setting.size);
      motion.hidden = hidden;
      setting.parts[k] = setting.measure(motion, setting.start.from(k));
    }
    return setting;
  }

  readRun(packet: Packet): void {
    this.key = ((<u64>packet.number()) << 32) | <u64>packet.number();
    this.firstPath = packet.number();
    this.paths = packet.integer();
    this.recorded = packet.integer();
    this.dt = packet.number();
    this.end = packet.number();
    this.isControlled = packet.integer() !== 0;
    this.startValue = this.value(this.regime, this.start);
    this.stepWork = packet.number();
    this.switchWork = packet.number();
    this.walkWork = packet.number();
    this.workLeft = packet.number();
    this.factors = correlationFactors(this.problem);
    const regimes = this.problem.regimeCount;
    this.meanStays = slice<f64>(regimes);
    this.decays = slice<f64>(regimes * TRAIL_POINTS);
    for (let k = 0; k < regimes * TRAIL_POINTS; k++) {
      const regime = this.problem.regimes[k / TRAIL_POINTS];
      this.meanStays[k / TRAIL_POINTS] = 1 / (regime.leaveRate * this.dt);
      this.decays[k] = Math.exp(-regime.discount * this.dt * <f64>(k % TRAIL_POINTS));
    }
  }

  /** The plan's expected cost from a point with every coordinate. */
  value(regime: i32, point: Doubles): f64 {
    let sum: f64 = 0;
    for (let k = 0; k < this.partCount; k++) sum += this.parts[k].motion.value(regime, point.from(k));
    return sum;
  }

  private measure(motion: Motion, start: Doubles): Part {
    const part = create<Part>();
    const problem = this.problem;
    const size = motion.size;
    const sizer = StepSize.create(size);
    const probe = zeros(max(size, 3));
    const drift = slice<f64>(size);
    part.motion = motion;
    part.rest = zeros(problem.regimeCount * size);
    part.spread = slice<f64>(problem.regimeCount);
    part.costScale = abs(motion.value(this.regime, start));
    for (let regime = 0; regime < problem.regimeCount; regime++) {
      const rest = part.rest.from(regime * size);
      if (this.plan.solution.form === Form.Quadratic) {
        rest.copyFrom(start, size);
        this.suggestedStep = min(this.suggestedStep, sizer.everywhere(motion, regime, DEFAULT_SLACK));
        continue;
      }
      if (motion.kind !== Kind.Radial) this.findRest(motion, regime, rest, probe, drift);
      const spread = findSpread(motion, regime, rest, probe, drift);
      part.spread[regime] = spread;
      for (let side: f64 = -1; side <= 1; side++) {
        probe.copyFrom(rest, size);
        probe[0] += 0.7 * side * spread;
        // Steps shrink by themselves near the limit.
        const gap = min(probe[0] - motion.lower[0], motion.upper[0] - probe[0]);
        if (side !== 0 && gap < spread) continue;
        this.suggestedStep = sizer.at(motion, regime, probe, this.suggestedStep, DEFAULT_SLACK, part.costScale);
      }
    }
    return part;
  }

  /** The level that the policy steers to, or else the reflecting limit that it leans on, or else the middle. */
  private findRest(motion: Motion, regime: i32, rest: Doubles, levels: Doubles, drift: Doubles): void {
    for (let k = 0; k < motion.size; k++) rest[k] = 0.5 * (motion.lower[k] + motion.upper[k]);
    motion.drift(regime, rest, drift);
    for (let k = 0; k < motion.size; k++) {
      steeringLevels(this.plan, regime, motion.good + k, levels);
      if (!isNaN(levels[0])) rest[k] = this.problem.state(levels[0]);
      else if (this.problem.reflects && drift[k] !== 0) rest[k] = drift[k] < 0 ? motion.lower[k] : motion.upper[k];
    }
    motion.confine(rest);
  }

  /** The expected discounted length of time, from the regime where it is longest. */
  get lifetime(): f64 {
    const count = this.problem.regimeCount;
    const width = count + 1;
    const system = slice<f64>(count * width);
    let slowest: f64 = Infinity;
    for (let from = 0; from < count; from++) {
      const regime = this.problem.regimes[from];
      for (let to = 0; to < count; to++) system[from * width + to] = -regime.rates[to];
      system[from * width + from] = regime.discount + regime.leaveRate;
      system[from * width + count] = 1;
      slowest = min(slowest, regime.discount);
    }
    let longest: f64 = 0;
    if (solveInPlace(system, count, width)) {
      for (let from = 0; from < count; from++) longest = max(longest, system[from * width + count]);
    }
    return longest > 0 ? min(longest, 1 / slowest) : 1 / slowest;
  }
}
