import { detectCalendar, sortedSteps } from "../../calendar/detect.js";
import { formatInstant } from "../../calendar/instants.js";
import { describe } from "../../check/wording.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { DATE_ORDERS, type DateOrder, parseDate } from "./dates.js";
import { ambiguous } from "./refusals.js";
import type { Cell } from "./table.js";

const ALL_DIGITS = /^\D*\d\d?[-/. ]+\d\d?[-/. ]+\d/;

/** The share of the periods from first to last that have a row. */
export function coverage(instants: Float64Array): number {
  const steps = sortedSteps(instants.map(detectCalendar(instants).indexOf));
  return (steps.length + 1) / steps.reduce((span, step) => span + step, 1);
}

const firstDifference = (one: Float64Array, other: Float64Array) => one.findIndex((each, k) => each !== other[k]);

/** The instant of each of the different `times`. Day or month first is settled by the whole column, or refused. */
export function readDates(
  times: Cell[],
  lines: number[],
  given: DateOrder | undefined,
  warnings: Warning[],
): Float64Array {
  const read = (order: DateOrder) => {
    const instants = new Float64Array(times.length);
    const failure = times.findIndex((time, k) => {
      instants[k] = parseDate(time, order);
      return Number.isNaN(instants[k]);
    });
    return { order, instants, failure };
  };
  const dependsOnOrder = times.some((time) => ALL_DIGITS.test(String(time)));
  const readings = (given ? [given] : DATE_ORDERS.slice(0, dependsOnOrder ? 3 : 1)).map(read);
  const valid = readings.filter(({ failure }) => failure < 0);
  const [first] = valid;
  if (!first) {
    const faults = readings
      .slice(0, 2)
      .map(({ order, failure }) => `${describe(times[failure])} on line ${lines[failure]} is not ${order}`);
    const message = say`The dates do not keep to one order: ${faults.join(", and ")}. Correct them, or check ${option("dateOrder")}.`;
    throw new PlannerError("invalid-file", "dateOrder", message);
  }
  if (valid.every((reading) => firstDifference(reading.instants, first.instants) < 0)) return first.instants;

  // Read the wrong way, the first of each month becomes twelve days of January and a long gap.
  const scored = valid.map((reading) => ({ ...reading, share: coverage(reading.instants) }));
  const plausible = scored.filter(({ order, share }) => order !== "ymd" || share > 0.5);
  const [best = first, second] = plausible.sort((a, b) => b.share - a.share);
  if (!second) return best.instants;
  const at = firstDifference(best.instants, second.instants);
  if (at < 0) return best.instants;
  const [one, other] = [best, second].map(({ instants }) => formatInstant(instants[at] as number));
  if (coverage(best.instants) > 0.9 && second.share < 0.5) {
    const message = say`${describe(times[at])} was read as ${one}, which spaces the dates evenly. If it means ${other}, set ${option("dateOrder", second.order)}.`;
    warnings.push(warning("date-order-guessed", message));
    return best.instants;
  }
  const message = say`${describe(times[at])} on line ${lines[at]} may be ${one} or ${other}: day or month first is not clear. Set ${option("dateOrder", best.order, second.order)}.`;
  throw ambiguous("dateOrder", message);
}
