// The boxes for an item's figures, or for the defaults of all items.
import { withDefaults } from "../../catalog/check.js";
import { OPTION_ROWS, type OptionName } from "../../catalog/options.js";
import type { Assumption, ScheduleOptions } from "../../catalog/types.js";
import { attempt, PlannerError } from "../../errors.js";
import { forPlanner, reword } from "../../messages.js";
import { mark, textField } from "../controls.js";
import { within } from "../dom.js";

const BOXES = ["today", "plant", "costs"].flatMap((group) =>
  OPTION_ROWS.filter(([, row]) => row.label && row.group === group),
);

/** Undefined for an empty box. */
export function typedNumber(text: string): number | undefined {
  if (text.trim() === "") return undefined;
  const value = Number(text.trim().replace("−", "-").replace(/\s*%$/, "e-2"));
  if (Number.isFinite(value)) return value;
  throw new PlannerError("invalid-value", "", "Write a number like 1500, 0.25 or 95%, with no thousands marks.");
}

/** Runs `change`, and gives the message of its refusal, or else nothing. */
export function complaintOf(change: () => void): string {
  const outcome = attempt(change);
  return outcome instanceof PlannerError ? reword(outcome, forPlanner) : "";
}

/** `onChange` refuses a figure by throwing, and its message is shown beside the box. */
export function figuresForm(onChange: (change: ScheduleOptions) => void) {
  const rows = BOXES.map(([name, { label = "" }]) => {
    const row = textField(label, name, "", (text) => {
      const change = () => {
        const own = { [name]: typedNumber(text) };
        // This clears whatever the figure displaces, as a target does a cost of backlog.
        onChange({ ...withDefaults(own, {}), ...own });
      };
      mark(row, complaintOf(change));
    });
    return row;
  });
  /** A box that holds a refused or unfinished figure is left alone, unless `isFresh`. */
  function show(options: ScheduleOptions, assumptions: readonly Assumption[], isFresh: boolean): void {
    const short = (value: number) => String(Number(value.toPrecision(10)));
    for (const row of rows) {
      const input = within<HTMLInputElement>(row, "input");
      const value = options[row.dataset.field as OptionName];
      const assumed = assumptions.find(({ option }) => option === row.dataset.field)?.value;
      if (isFresh) mark(row);
      input.placeholder = typeof value === "object" ? "by period" : String(Number(assumed?.toPrecision(4)) || "");
      const isBusy = input.ariaInvalid === "true" || (input === document.activeElement && input.value !== "");
      if (isFresh || !isBusy) input.value = typeof value === "number" ? short(value) : "";
    }
  }
  return { rows, show };
}
