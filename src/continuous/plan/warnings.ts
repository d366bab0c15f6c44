import { describe, percentage, rounded } from "../../check/wording.js";
import type { Warning } from "../../errors.js";
import { longRunMean } from "../model/chain.js";
import { forGood } from "../model/per-good.js";
import type { Problem } from "../model/problem.js";
import { exitLevels } from "./levels.js";
import type { Diagnostics, PlanState } from "./state.js";

/** Goods named in one warning before the rest are only counted. */
const NAMED_GOODS = 3;
/** The paper's method aims at this error unless told otherwise, and warns above it. */
export const COARSE_ERROR = 1e-2;

function seeksExit(state: PlanState): Warning[] {
  const { domain, goods, regimes } = state.problem;
  if (domain.shape === "unbounded" || domain.reflects) return [];
  const { form } = state.solution;
  const places: string[] = [];
  for (let good = 0; good < (form === "plane" ? 2 : 1); good++) {
    exitLevels(state, good).forEach(({ exitsBelow: below, exitsAbove: above }, regime) => {
      const sides = [];
      if (form === "radial" && above !== null) {
        sides.push(goods === 1 ? `beyond ±${rounded(above)}` : `beyond a distance of ${rounded(above)} from zero`);
      } else {
        if (below !== null) sides.push(`below ${rounded(below)}`);
        if (above !== null) sides.push(`above ${rounded(above)}`);
      }
      const which = form === "plane" ? ` of good ${good}` : "";
      if (sides.length > 0) places.push(`${sides.join(" and ")}${which} in ${describe(regimes[regime]?.name)}`);
    });
  }
  if (places.length === 0) return [];
  const message =
    `The policy drives stock to the limit, because reaching it ends all costs: ${places.join("; ")}. ` +
    'If it should not, raise boundary.cost or set boundary.type to "reflect".';
  return [{ code: "policy-seeks-exit", message }];
}

/** Warns of the goods whose long-run mean of a production bound lies on the wrong side of long-run demand. */
function boundMissesDemand(problem: Problem, bound: "min" | "max"): Warning[] {
  const { goods, regimes } = problem;
  const open = bound === "max" ? Infinity : -Infinity;
  if (regimes.every(({ production }) => production[bound] === open)) return [];
  const mean = longRunMean(problem);
  const alike = regimes.every(
    ({ demand, production }) => typeof demand === "number" && typeof production[bound] === "number",
  );
  const cases: string[] = [];
  for (let good = 0; good < (alike ? 1 : goods); good++) {
    const rate = mean(({ production }) => forGood(production[bound], good));
    const demand = mean((regime) => forGood(regime.demand, good));
    if ((bound === "max" ? demand - rate : rate - demand) <= 1e-12 * Math.abs(demand)) continue;
    cases.push(`${rounded(rate)} against ${rounded(demand)}${alike ? "" : ` for good ${good}`}`);
  }
  if (cases.length === 0) return [];
  const more = cases.length > NAMED_GOODS ? `, and ${cases.length - NAMED_GOODS} more goods` : "";
  const figures = `${cases.slice(0, NAMED_GOODS).join(", ")}${more}`;
  if (bound === "max") {
    const message = `Capacity is below long-run demand (${figures}), so stock runs down whatever is planned. Raise production.max, or expect shortages.`;
    return [{ code: "capacity-below-demand", message }];
  }
  const message = `The production floor is above long-run demand (${figures}), so stock piles up whatever is planned. Lower production.min, or expect overflow.`;
  return [{ code: "floor-above-demand", message }];
}

function coarseGrid({ method, nodes, errorEstimate }: Diagnostics): Warning[] {
  if (method !== "picard" || errorEstimate <= COARSE_ERROR) return [];
  const message = `On ${nodes} points the value is off by up to ${percentage(errorEstimate, 2)}. Use more points, or the default method.`;
  return [{ code: "coarse-grid", message }];
}

export function planWarnings(state: PlanState): Warning[] {
  return [
    ...coarseGrid(state.diagnostics),
    ...seeksExit(state),
    ...boundMissesDemand(state.problem, "max"),
    ...boundMissesDemand(state.problem, "min"),
  ];
}
