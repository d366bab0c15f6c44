// Adaptive collocation along one line. docs/methods.md describes the method.
import { Doubles, slice, stackTop } from "../memory";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";
import { measureErrors, remesh, wantedWidths } from "./adapt";
import { Basis } from "./basis";
import { Breaks } from "./breaks";
import { Equation } from "./equation";
import { evenMesh, guessValue } from "./guess";
import { Mesh } from "./mesh";
import { Newton } from "./newton";

const MOST_ROUNDS = 300;
const MOST_STEPS_PER_ROUND = 60;
const MOST_ELEMENTS = 100_000;
/** A Newton step keeps 72 bytes per element and pair of regimes; this holds it near 100 MB. */
const MOST_REGIME_PAIRS = 1_400_000;

enum Outcome {
  Solved = 0,
  NotConverged = 1,
  TooManyElements = 2,
}

/** Newton steps until the policy holds still, or is seen to cycle on a layer that this mesh cannot place. */
function settle(newton: Newton, mesh: Mesh, stillness: f64): bool {
  for (let step = 0, rises = 0; step < MOST_STEPS_PER_ROUND && rises < 4; step++) {
    newton.step(mesh);
    if (isNaN(newton.valueChange)) return false;
    if (newton.equation.policy || newton.slopeChange < stillness) return true;
    if (newton.rose) rises++;
  }
  return false;
}

/** Lays out what the host reads: outcome, steps, error, elements, each regime's extremes, knots, coefficients. */
function report(outcome: Outcome, newton: Newton, mesh: Mesh, error: f64): Doubles {
  const regimes = mesh.regimes;
  const elements = mesh.elements;
  const result = slice<f64>(5 + 2 * regimes + elements * (1 + 6 * regimes));
  result[0] = <f64>outcome;
  result[1] = <f64>newton.steps;
  result[2] = error;
  result[3] = <f64>elements;
  result.from(4).copyFrom(newton.scales.lowest, regimes);
  result.from(4 + regimes).copyFrom(newton.scales.highest, regimes);
  result.from(4 + 2 * regimes).copyFrom(mesh.knots, elements + 1);
  let powers = result.from(5 + 2 * regimes + elements);
  for (let regime = 0; regime < regimes; regime++) {
    for (let element = 0; element < elements; element++, powers = powers.from(6)) {
      Basis.toPowers(mesh.slope(element, regime), mesh.value(element, regime), 0.5 * mesh.width(element), powers);
    }
  }
  return result;
}

/** Solves along one good's state, or along the distance from zero. With a policy, prices that policy. */
export function solveLine(
  problem: Problem,
  good: i32,
  radial: bool,
  policy: Policy | null,
  tolerance: f64,
  points: i32,
): Doubles {
  Basis.fill();
  const equation = Equation.along(problem, good, radial, policy);
  const regimes = equation.regimes;
  const newton = Newton.create(equation, tolerance);
  const breaks = Breaks.of(equation, newton.lower.knot, newton.upper.knot);
  // The last step halves the mesh.
  const most = min(MOST_ELEMENTS, MOST_REGIME_PAIRS / (regimes * regimes)) / 2;
  const widest = equation.length / max(<f64>(points / 2), 4);
  const base = stackTop();
  let mesh = evenMesh(breaks, min(widest, equation.length / (radial ? 8 : 16)), regimes);
  if (mesh.elements > most) return report(Outcome.TooManyElements, newton, mesh, Infinity);
  const steepest = guessValue(equation, mesh);
  newton.lower.startCaps(mesh, steepest);
  newton.upper.startCaps(mesh, steepest);
  newton.scales.measure(mesh);

  let localTolerance = min(tolerance, 1e-4);
  let bestError = Infinity;
  let nearMisses = 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    mesh.sampleHolding(equation);
    let settled = settle(newton, mesh, 0.05);
    if (isNaN(newton.valueChange)) break;
    const errors = slice<f64>(mesh.elements);
    let worst = measureErrors(equation, mesh, newton.scales, localTolerance, errors);
    const capped = newton.lower.isCapped || newton.upper.isCapped;
    if (settled && !capped && worst < 1e4 && newton.slopeChange * newton.slopeChange > 0.1 * localTolerance) {
      settled = settle(newton, mesh, sqrt(0.1 * localTolerance));
      worst = measureErrors(equation, mesh, newton.scales, localTolerance, errors);
    }
    if (!capped && worst <= 1.5) {
      const fine = mesh.halved();
      fine.sampleHolding(equation);
      newton.step(fine);
      const sound = newton.slopeChange < 0.05 && !newton.lower.isCapped && !newton.upper.isCapped;
      if (sound && newton.valueChange <= tolerance) return report(Outcome.Solved, newton, fine, newton.valueChange);
      if (sound) bestError = min(bestError, newton.valueChange);
      localTolerance *= max(min((0.5 * tolerance) / newton.valueChange, 0.5), 0.01);
      measureErrors(equation, mesh, newton.scales, localTolerance, errors);
    }
    if (settled && !capped && worst < 100) nearMisses++;
    const lowerWidth = settled ? newton.lower.raiseCaps(mesh) : Infinity;
    const upperWidth = settled ? newton.upper.raiseCaps(mesh) : Infinity;
    const next = remesh(
      mesh,
      wantedWidths(equation, mesh, errors, nearMisses > 2 ? 1 : 2.5, widest, lowerWidth, upperWidth),
      breaks,
      most,
    );
    if (!next) return report(Outcome.TooManyElements, newton, mesh, bestError);
    mesh = next.moveTo(base);
  }
  return report(Outcome.NotConverged, newton, mesh, bestError);
}
