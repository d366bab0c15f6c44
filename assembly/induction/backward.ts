// Backward induction over a finite number of periods.
import { Demands } from "./demands";
import { Lattice } from "./lattice";
import { ItemParameters } from "./parameters";
import { Policy, State } from "./policy";
import { Stage } from "./stage";
import { hasRuns, Target } from "./target";

export function induce(parameters: ItemParameters, demands: Demands, state: State, length: i32): Policy {
  const deviation = Math.sqrt(demands.variance(demands.windows, 0, state.probabilities));
  const wander = parameters.isCapacitatedOrSmoothed
    ? <f64>length * demands.mean(demands.windows, 0, state.probabilities)
    : 0;
  const isBounded = parameters.isBoundNear(deviation, wander, wander);
  const policy = Policy.open(parameters, demands, length, isBounded && !hasTargetOverRuns(parameters, demands, length));
  policy.isBounded = isBounded;
  const lattice = Lattice.open(policy, state);
  const tables = lattice.tables();
  for (let t = length - 1; t >= 0; t--) {
    const stage = Stage.open(parameters, demands, t, policy.isOnHand, tables[t]);
    policy.stages[t] = stage;
    // What storage cannot hold on arrival is scrapped, so the position must not count on it.
    if (!policy.isOnHand) stage.highest = parameters.storage + mostLaterDemand(demands, t);
    stage.hedge = lattice.hedges[t];
    if (parameters.promised > 0) stage.target = Target.open(parameters, demands, t, policy.isOnHand, stage.costs);
    if (t === length - 1) {
      closeHorizon(parameters, stage, lattice.targets[t], lattice.means[t], length);
    } else {
      stage.link(policy.stages[t + 1], state.due[t + 1 + parameters.leadTime]);
      stage.step(stage.values.values);
    }
    turnEndsUp(parameters, stage, lattice.means[t]);
  }
  return policy;
}

/** The mean demand of the lead time that follows `period`, in the regime where it is highest. */
function mostLaterDemand(demands: Demands, period: i32): f64 {
  let most: f64 = 0;
  for (let regime = 0; regime < demands.regimes; regime++) {
    const window = demands.of(demands.windows, period)[regime];
    most = max(most, window.mean - demands.of(demands.singles, period)[regime].mean);
  }
  return most;
}

/**
 * Whether most periods meet a target on average over a run. Stages that see the stock on arrival would then put runs
 * off until too late, whereas the inventory position errs on the safe side.
 */
function hasTargetOverRuns(parameters: ItemParameters, demands: Demands, length: i32): bool {
  if (parameters.promised === 0) return false;
  let runs = 0;
  for (let t = 0; t < length; t++) if (hasRuns(parameters, demands, t)) runs++;
  return 2 * runs >= length;
}

/**
 * Values the last stage's stock as if demand went on at an even rate: it must be held until it is used, and it saves
 * the set-ups and the marginal cost of making it. Without this, every plan would run its stock down towards the end.
 */
function closeHorizon(parameters: ItemParameters, stage: Stage, target: f64, demand: f64, length: i32): void {
  const values = stage.values;
  const lot = parameters.economicLot(demand);
  const marginalCost = 2 * parameters.productionCost * (stage.lots.nearestRun(demand) - parameters.normalProduction);
  for (let k = 0; k < values.count; k++) {
    const excess = values.level(k) - target;
    const held = max(excess, 0);
    // Stock that outlasts a second horizon is charged for no longer than that.
    const used = min(held, lot + <f64>length * demand);
    const unitPeriods = (used > 0 ? (used * (0.5 * used - lot)) / demand : 0) + <f64>length * (held - used);
    const worth = parameters.delayFactor * parameters.holdingCost * unitPeriods - marginalCost * excess;
    for (let regime = 0; regime < values.rows; regime++) {
      values.row(regime)[k] = stage.costs.row(regime)[k] + parameters.discountFactor * worth;
    }
  }
}

/**
 * Values go on beyond a table at the slope of its outermost cycle. Lots make values wavy, and a slope that happened
 * to fall outwards would make an endless stock, or an endless backlog, look cheap.
 */
function turnEndsUp(parameters: ItemParameters, stage: Stage, demand: f64): void {
  const values = stage.values;
  const last = values.count - 1;
  const cycle = values.cycle;
  const length = <f64>cycle * values.step;
  const saving = 2 * parameters.productionCost * (stage.lots.nearestRun(demand) - parameters.normalProduction);
  const owing =
    parameters.maxBacklog < Infinity ? min(parameters.penalty, parameters.shortageCost) : parameters.penalty;
  const below = (0.5 * parameters.delayFactor * owing + min(saving, 0)) * length;
  const above = (0.5 * parameters.delayFactor * parameters.holdingCost - max(saving, 0)) * length;
  for (let regime = 0; regime < values.rows; regime++) {
    const row = values.row(regime);
    // Below a bound on backlog, the outermost point only serves to interpolate.
    if (values.start > stage.lowest - stage.inflow) row[0] = max(row[0], row[cycle] + below);
    row[last] = max(row[last], row[last - cycle] + above);
  }
}
