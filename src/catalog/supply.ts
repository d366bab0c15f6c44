// From options to an item's stock and operation: defaults are filled in and listed, and figures that clash are refused.
import { rounded } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { field, type Message, type Sentence, say } from "../messages.js";
import { packsDown, ROUNDING } from "./lots.js";
import { OPTION_ROWS, OPTIONS, PERIODS_PER_LOSS, SHORTAGE_COSTS, TARGETS } from "./options.js";
import { type Load, type Operation, penaltyName, type Stock, type Supply } from "./plant.js";
import type { Assumption, ScheduleOptions } from "./types.js";

/** Beyond this ratio of a shortage's cost to holding's, the answer lies further out in the tail than demand is known. */
const WIDEST_RATIO = 1e7;

const refuse = (path: string, message: string | Sentence) => new PlannerError("invalid-value", path, message);

/** The costs at which the newsvendor would meet a target. The solve starts from them. */
function impliedCosts(given: ScheduleOptions): ScheduleOptions {
  const target = given.serviceLevel ?? given.fillRate;
  if (target === undefined) return {};
  const [goal = "", rival] = [...TARGETS, ...SHORTAGE_COSTS].filter((name) => given[name] !== undefined);
  if (rival) {
    throw refuse(
      goal,
      say`${field(goal)} and ${field(rival)} each say how much a shortage matters. Give only one of them.`,
    );
  }
  const backlogCost = ((given.holdingCost ?? OPTIONS.holdingCost.default) * target) / (1 - target);
  return { backlogCost, shortageCost: given.maxBacklog === 0 ? backlogCost : backlogCost * PERIODS_PER_LOSS };
}

export function checkRuns(operation: Operation): void {
  const { multiple } = operation;
  const most = Math.max(...operation.capacity);
  if (most === 0)
    throw refuse("capacity", say`${field("capacity")} is 0 in every period, so nothing can be made. Raise it.`);
  for (const name of ["multiple", "minOrder", "minProduction"] as const) {
    const least = operation[name];
    if (least * (1 - ROUNDING) <= packsDown(most, multiple)) continue;
    const packed = least <= most ? ` once it is rounded up to packs of ${multiple}` : "";
    throw refuse(
      name,
      say`${field(name)} (${least}) is above the capacity (${most})${packed}. Lower ${field(name)}, or raise capacity.`,
    );
  }
}

function checkCosts(stock: Stock): void {
  const name = penaltyName(stock);
  const { holdingCost, [name]: penalty } = stock;
  if (penalty <= WIDEST_RATIO * holdingCost && holdingCost <= WIDEST_RATIO * penalty) return;
  const costs = say`${field(name)} (${rounded(penalty)}) and ${field("holdingCost")} (${holdingCost})`;
  throw refuse(name, say`${costs} must be within a factor of 1e7 of each other. Give both per unit and per period.`);
}

export function checkOpeningStock(inventory: number, maxBacklog: number): void {
  if (inventory >= -maxBacklog) return;
  const message = say`${field("inventory")} is ${inventory}, but ${field("maxBacklog")} lets no more than ${maxBacklog} be owed. Change one of them.`;
  throw new PlannerError("out-of-range", "inventory", message);
}

function checkOwnDemand({ firmDemand = [], expectedDemand = [] }: ScheduleOptions): void {
  const k = firmDemand.findIndex((firm, period) => firm !== null && typeof expectedDemand[period] === "number");
  if (k < 0) return;
  const message = say`${field("firmDemand")} and ${field("expectedDemand")} both have a figure for period ${k + 1}. Remove ${field("firmDemand")}[${k}], or the other.`;
  throw refuse(`firmDemand[${k}]`, message);
}

/** Each of the options must already be within its own range. */
export function checkSupply(given: ScheduleOptions, loads: Load[] = []): Supply {
  const implied = impliedCosts(given);
  const stock = {} as Stock;
  const { capacity = OPTIONS.capacity.default } = given;
  const operation = { capacity: typeof capacity === "number" ? [capacity] : capacity, loads } as Operation;
  const assumptions: Assumption[] = [];
  const warnings: Message[] = [];
  for (const [name, row] of OPTION_ROWS) {
    const idle = row.idle?.when(given) && row.idle.why;
    if (idle && given[name] !== undefined) {
      warnings.push({ code: "unused-option", text: say`${field(name)} has no effect, because ${idle}.` });
    }
    let value = given[name] ?? implied[name];
    if (value === undefined) {
      value = row.times ? row.default * stock[row.times] : row.default;
      const reason = !idle && row.reason?.(given);
      if (reason) assumptions.push({ option: name, value, reason });
    }
    if (row.part) ((row.part === "stock" ? stock : operation) as Record<string, unknown>)[name] = value;
  }
  checkRuns(operation);
  checkCosts(stock);
  checkOpeningStock(stock.inventory, stock.maxBacklog);
  checkOwnDemand(given);
  return { stock, operation, assumptions, warnings };
}
