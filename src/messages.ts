// A message is data: its words, and the things that it mentions. Each audience has its own names for those things.

export type Mention =
  /** A field of the input, such as `leadTime`. */
  | { kind: "field"; name: string }
  /** An option to set, with the values to suggest. It is of the sales file unless `isOfTable`. */
  | { kind: "option"; name: string; values: string[]; isOfTable?: boolean }
  /** The file that is being read, as the subject of a sentence. */
  | { kind: "file" };

export type Sentence = readonly (string | Mention)[];

export interface Message {
  code: string;
  text: Sentence;
}

/** Gives its own words for a mention, or nothing to take the library's. */
export type Audience = (mention: Mention) => string | undefined;

export const field = (name: string): Mention => ({ kind: "field", name });
export const option = (name: string, ...values: string[]): Mention => ({ kind: "option", name, values });
export const THE_FILE: Mention = { kind: "file" };

/** The tag for a sentence with mentions, or with other sentences in it. */
export function say(
  words: TemplateStringsArray,
  ...values: (string | number | null | undefined | Mention | Sentence)[]
): Sentence {
  return words.flatMap((each, k) => {
    const value = k < values.length ? values[k] : "";
    return [each, typeof value === "object" && value !== null ? value : String(value)].flat();
  });
}

export const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** "leadTime" as "lead time". */
export const spelt = (name: string) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** An option is named for programs and for the command at once, since the readers serve both. */
function forLibrary(mention: Mention): string {
  if (mention.kind === "file") return "The history";
  if (mention.kind === "field") return mention.name;
  const { name, values, isOfTable } = mention;
  if (isOfTable) return `the option "${name}" of this table`;
  const examples = values.map((value) => `${flagOf(name)} ${value}`);
  return `the option "${name}" (${examples.join(" or ") || flagOf(name)})`;
}

/** A planner's figure may have come from a flag, a column or a box, so it is called by its plain name. */
export const forPlanner: Audience = (mention) => (mention.kind === "field" ? spelt(mention.name) : undefined);

/** How a user of the command gives what the reader of a table may ask for, where that is not by its flag. */
const TABLE_REMEDIES: Record<string, string> = {
  sheet: "a name like book.xlsx#Sheet",
  itemColumn: 'the heading "Item"',
  dateColumn: 'the heading "Date"',
  column: 'the heading "Quantity"',
};

/** For the command, and for the plan that it and the library both write. There is no flag for one table alone. */
export const inFlags: Audience = (mention) => {
  if (mention.kind === "field") return flagOf(mention.name);
  return mention.kind === "option" && mention.isOfTable
    ? (TABLE_REMEDIES[mention.name] ?? flagOf(mention.name))
    : undefined;
};

export function word(text: Sentence, audience?: Audience): string {
  return text.map((part) => (typeof part === "string" ? part : (audience?.(part) ?? forLibrary(part)))).join("");
}

const TEXT = Symbol.for("regime-planner.text");

/** Lets a public error or warning be worded again. The text is hidden from JSON, and is lost in a copy. */
export function withText<Worded extends { message: string }>(worded: Worded, text: Sentence): Worded {
  return Object.defineProperty(worded, TEXT, { value: text });
}

export const textOf = (worded: { message: string; [TEXT]?: Sentence }): Sentence => worded[TEXT] ?? [worded.message];

export const reword = (worded: { message: string }, audience: Audience) => word(textOf(worded), audience);
