// Where the paths start, and the scales that the plan gives them.
import { solveInPlace } from "../algebra";
import { create, Doubles, List, Slice, slice } from "../memory";
import { Problem } from "../model/problem";
import { Plan } from "../plan/plan";
import { PolicyKind } from "../plan/policy";
import { Dynamics, Family, norm } from "./dynamics";
import { Part } from "./part";
import { Wall } from "./wall";

/** Beyond this share of steps near a wall, handing lanes to and fro costs more than whole steps save. */
const NEAR_SHARE: f64 = 0.05;

/** What the host needs to choose a step and a horizon. */
@record
@final
@unmanaged
export class Scales {
  /** A step that is accurate wherever the stock rests. */
  step: f64;
  /** The expected discounted length of time, from the regime where it is longest. */
  lifetime: f64;
  /** The plan's expected cost at the start. */
  value: f64;
  /** Roughly the share of separate goods' steps that a wall splits. */
  roughShare: f64;
}

@record
@final
@unmanaged
export class Setting {
  plan: Plan;
  family: Family;
  /** The good of each coordinate. In a ball those not watched are `hidden`, and their length is one more coordinate. */
  goods: List<i32>;
  hidden: i32;
  /** The starting stock of each coordinate. */
  stocks: List;
  regime: i32;
  /** Coordinates, in the order in which the host wants their bands. */
  watched: List<i32>;

  @derived problem: Problem;
  /** One part per separate good, or a single part for goods that move together; and the coordinates of each. */
  @derived parts: Slice<Part>;
  @derived partCount: i32;
  @derived width: i32;
  /** The starting states of the parts. */
  @derived start: Doubles;
  /** The gap from there to a stopping limit. */
  @derived startGap: f64;
  /** Whether most steps can take the shortcut of whole-steps.ts. */
  @derived hasWholeSteps: bool;
  @derived scales: Scales;

  open(): void {
    const plan = this.plan;
    const problem = plan.problem;
    const size = this.stocks.length;
    const scales = create<Scales>();
    this.problem = problem;
    this.scales = scales;
    this.partCount = this.family === Family.Line ? size : 1;
    this.width = size / this.partCount;
    this.start = slice<f64>(size);
    for (let k = 0; k < size; k++) this.start[k] = problem.state(this.stocks.values[k]);
    if (this.family === Family.Radial) this.start[0] = norm(this.start, size);

    const policy = plan.policy;
    const alike = plan.solution.curveCount === 1 && (policy.kind === PolicyKind.Rule || policy.guide.curveCount === 1);
    this.parts = slice<Part>(this.partCount);
    scales.step = Infinity;
    for (let k = 0; k < this.partCount; k++) {
      const start = this.start.from(k);
      const part =
        k > 0 && alike ? this.parts[0] : Part.measure(Dynamics.create(plan, this.family, k), this.regime, start);
      this.parts[k] = part;
      scales.step = min(scales.step, part.step);
      scales.value += part.dynamics.value(this.regime, start);
    }
    scales.lifetime = lifetime(problem);

    const wall = Wall.create();
    this.hasWholeSteps = this.family === Family.Line;
    for (let k = 0; this.family === Family.Line && k < size; k++) {
      scales.roughShare += this.parts[k].roughShare(scales.step, wall) / <f64>size;
      if (this.parts[k].nearShare > NEAR_SHARE) this.hasWholeSteps = false;
    }
    const dynamics = this.parts[0].dynamics;
    this.startGap = Infinity;
    for (let axis = 0; !problem.reflects && axis < Wall.count(dynamics); axis++) {
      wall.face(dynamics, this.regime, axis, this.start, this.start);
      this.startGap = min(this.startGap, wall.gap);
    }
  }
}

function lifetime(problem: Problem): f64 {
  const count = problem.regimeCount;
  const width = count + 1;
  const system = slice<f64>(count * width);
  let slowest: f64 = Infinity;
  for (let from = 0; from < count; from++) {
    const regime = problem.regimes[from];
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
