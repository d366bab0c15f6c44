// Adaptive collocation along one line. docs/methods.md describes the method.
import { Doubles, setStackTop, slice, stackTop } from "../memory";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";
import { Basis } from "./basis";
import { Equation } from "./equation";
import { Outcome, Search } from "./search";

const ATTEMPTS = 6;

/** Lays out what the host reads: work, outcome, steps, error, elements, each regime's extremes, knots, coefficients. */
function report(outcome: Outcome, search: Search): Doubles {
  const newton = search.newton;
  const mesh = search.mesh;
  const regimes = mesh.regimes;
  const elements = mesh.elements;
  const all = slice<f64>(6 + 2 * regimes + elements * (1 + 6 * regimes));
  const result = all.from(1);
  all[0] = search.work;
  result[0] = <f64>outcome;
  result[1] = <f64>newton.steps;
  result[2] = search.error;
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
  return all;
}

/** Solves along one good's state, or along the distance from zero. With a policy, prices that policy. */
export function solveLine(
  problem: Problem,
  good: i32,
  radial: bool,
  policy: Policy | null,
  tolerance: f64,
  points: i32,
  mostWork: f64,
): Doubles {
  Basis.fill();
  const search = Search.create(Equation.along(problem, good, radial, policy), tolerance, points, mostWork);
  const base = stackTop();
  let elements: f64 = radial ? 6 : 12;
  let outcome = search.run(elements, 5, false);
  // A high-order scheme is not monotone, and about one start in a hundred goes astray. Each retry is more cautious.
  for (let attempt = 1; attempt < ATTEMPTS && outcome !== Outcome.Solved && !search.isSpent; attempt++) {
    setStackTop(base);
    elements *= 2.7;
    outcome = search.run(elements, attempt < 3 ? 4 : 3, (attempt & 1) === 1);
  }
  return report(outcome, search);
}
