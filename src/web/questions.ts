// The questions that reading and fitting a sales file can raise.

import { describe } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { READ_ROWS, type ReadOption } from "../files/history/option-table.js";
import type { CatalogReadOptions } from "../files/history/options.js";
import { type Audience, forPlanner } from "../messages.js";
import { choice, mark, textField } from "./controls.js";

type Name = keyof CatalogReadOptions | "remove" | "regimes";

/** A label, and for a choice, each value with its words. The first is always "leave it to the reader". */
type Question = [label: string, choices?: Record<string, string>];

function questionOf({ label, takes }: ReadOption): Question {
  if (takes === "flag") return [label, { yes: "yes" }];
  return [label, typeof takes === "object" && "choices" in takes ? takes.choices : undefined];
}

const QUESTIONS: Partial<Record<string, Question>> = {
  ...Object.fromEntries(READ_ROWS.map(([name, row]) => [name, questionOf(row)])),
  remove: [
    "Trend and season",
    { auto: "take out if found", trend: "take out trend", season: "take out season", both: "take out both" },
  ],
  regimes: ["Regimes", Object.fromEntries([1, 2, 3, 4, 5, 6].map((count) => [count, String(count)]))],
};
export const OF_FITTING: Name[] = ["remove", "regimes"];
const OPTIONAL: Name[] = ["itemColumn", ...OF_FITTING];

const FILE_NAMES: Record<string, string> = { items: "the items file", resources: "a file of lines" };

/** Names the page's boxes and files in place of options and flags. */
export const forPage: Audience = (mention) => {
  if (mention.kind === "field") return FILE_NAMES[mention.name] ?? forPlanner(mention);
  const question = mention.kind === "option" && QUESTIONS[mention.name];
  if (!question) return undefined;
  const [label, choices] = question;
  const values = mention.values.map((value) => (value.startsWith('"') ? value : describe(choices?.[value] ?? value)));
  return `"${label}"${values.length > 0 ? ` to ${values.join(" or ")}` : ""} under Files`;
};

function valueFor({ takes }: ReadOption, answer: string): unknown {
  if (takes === "flag") return true;
  if (takes !== "filter") return typeof takes === "object" && "least" in takes ? Number(answer) : answer;
  const [, heading, value] = /^([^=]+)=(.*)$/.exec(answer) ?? [];
  if (heading) return { [heading]: value };
  throw new PlannerError("invalid-value", "where", "Write a heading and a value, like Product=Pump 40.");
}

/** A control for each of the usual questions, with `more` and without `fewer`. */
export function readingQuestions(more: Name[], fewer: Name[], onAnswer: (name: Name) => void) {
  const answers: Partial<Record<Name, string>> = {};
  const rows = new Map<string, HTMLElement>();
  for (const [name, [label, choices]] of Object.entries(QUESTIONS) as [Name, Question][]) {
    if (OPTIONAL.includes(name) ? !more.includes(name) : fewer.includes(name)) continue;
    const answer = (text: string | undefined) => {
      answers[name] = text || undefined;
      onAnswer(name);
    };
    const options = [name === "remove" ? "leave in" : "automatic", ...Object.values(choices ?? {})];
    const row = choices
      ? choice(label, name, options, 0, (index) => answer(Object.keys(choices)[index - 1]))
      : textField(label, name, "", answer);
    rows.set(name, row);
  }
  return {
    rows,
    answers,
    /** Only what was answered, since the reader of one series refuses a catalogue's options even if empty. */
    options(): CatalogReadOptions {
      const answered = READ_ROWS.filter(([name]) => answers[name]);
      return Object.fromEntries(answered.map(([name, row]) => [name, valueFor(row, answers[name] as string)]));
    },
    /** Shows a message beside one question, and clears the others'. */
    mark(name = "", message = ""): void {
      for (const row of rows.values()) mark(row);
      const row = rows.get(name.replace(/^\w+\.(?=dateOrder|decimal|encoding)/, ""));
      if (!row) return;
      row.closest("details")?.toggleAttribute("open", true);
      mark(row, message);
      row.scrollIntoView({ block: "nearest" });
    },
  };
}
