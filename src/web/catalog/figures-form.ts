// The boxes for an item's figures, or for the defaults of all items.
import { attempt, PlannerError } from "../../errors.js";
import { plain } from "../../report/catalog/words.js";
import type { Assumption, ScheduleOptions } from "../../schedule/types.js";
import { mark, textField } from "../controls.js";
import { within } from "../dom.js";

const LABELS = {
  inventory: "Stock now",
  leadTime: "Lead time",
  serviceLevel: "Service level",
  holdingCost: "Holding cost",
  backlogCost: "Backlog cost",
  setupCost: "Set-up cost",
  minOrder: "Minimum run",
  multiple: "Pack size",
  capacity: "Capacity",
};
type Name = keyof typeof LABELS;

/** Undefined for an empty box. */
export function typedNumber(text: string): number | undefined {
  if (text.trim() === "") return undefined;
  const value = Number(text.trim().replace("−", "-").replace(/\s*%$/, "e-2"));
  if (Number.isFinite(value)) return value;
  throw new PlannerError("invalid-value", "", "Write a number like 1500, 0.25 or 95%, with no thousands marks.");
}

/** Runs `change`, and gives the message of its refusal, or else nothing. */
export function refusalOf(change: () => void): string {
  const outcome = attempt(change);
  return outcome instanceof PlannerError ? plain(outcome.message) : "";
}

/** `onChange` refuses a figure by throwing, and its message is shown beside the box. */
export function figuresForm(onChange: (change: ScheduleOptions) => void) {
  const rows = Object.entries(LABELS).map(([name, label]) => {
    // A target and a cost of backlog say the same thing, so one displaces the other.
    const rival = { serviceLevel: "backlogCost", backlogCost: "serviceLevel" }[name];
    const row = textField(label, name, "", (text) => {
      const change = () => onChange({ ...(rival && text && { [rival]: undefined }), [name]: typedNumber(text) });
      mark(row, refusalOf(change));
    });
    return row;
  });
  /** A box that holds a refused or unfinished figure is left alone, unless `isFresh`. */
  function show(options: ScheduleOptions, assumptions: readonly Assumption[], isFresh: boolean): void {
    const short = (value: number) => String(Number(value.toPrecision(10)));
    for (const row of rows) {
      const input = within<HTMLInputElement>(row, "input");
      const value = options[row.dataset.field as Name];
      const assumed = assumptions.find(({ option }) => option === row.dataset.field)?.value;
      if (isFresh) mark(row);
      input.placeholder = typeof value === "object" ? "by period" : String(Number(assumed?.toPrecision(4)) || "");
      const isBusy = input.ariaInvalid === "true" || (input === document.activeElement && input.value !== "");
      if (isFresh || !isBusy) input.value = typeof value === "number" ? short(value) : "";
    }
  }
  return { rows, show };
}
