import { printParseErrorCode, visit } from "jsonc-parser";
import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { Budget } from "./budget.js";

const FAULTS: Record<string, string> = {
  PropertyNameExpected: "a field name in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "more follows the end of the document",
  UnexpectedEndOfComment: "a comment is not closed",
  UnexpectedEndOfString: "a closing quote is missing",
  InvalidEscapeCharacter: "a backslash in text must be doubled",
};

type Container = unknown[] | Record<string, unknown>;

/**
 * JSON, with comments and trailing commas allowed. Unlike JSON.parse, it refuses a repeated field and stays within
 * the limits of size. `place` words a position for messages.
 */
export function parseJson(
  text: string,
  name: string,
  place = (line: number, column: number) => `${name}, line ${line}, column ${column}`,
): unknown {
  const budget = new Budget(name);
  // The scanner keeps a string for each escape, before it reports the text that they are in.
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", at + 2)) budget.spend("", 0);
  const document: unknown[] = [];
  const parents: Container[] = [];
  let parent: Container = document;
  let key = "";

  const refuse = (line: number, column: number, fault: string) => {
    throw new PlannerError("invalid-file", name, `${place(line + 1, column + 1)}: ${fault}.`);
  };
  const add = (value: unknown) => {
    budget.spend(value, parents.length);
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== "__proto__") parent[key] = value;
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const open = (container: Container) => {
    add(container);
    parents.push(parent);
    parent = container;
  };
  const close = () => {
    parent = parents.pop() as Container;
  };

  visit(
    text,
    {
      onObjectBegin: () => open({}),
      onArrayBegin: () => open([]),
      onObjectEnd: close,
      onArrayEnd: close,
      onLiteralValue: add,
      onObjectProperty(property, _offset, _length, line, column) {
        if (Object.hasOwn(parent, property)) refuse(line, column, `${describe(property)} is given twice. Keep one`);
        budget.spend(property, parents.length);
        key = property;
      },
      onError(code, offset, length, line, column) {
        const found = describe(text.slice(offset, offset + length));
        const unreadable = `${found} is not JSON. Write numbers like 0.5 or 1e-3, and text in straight double quotes`;
        refuse(line, column, FAULTS[printParseErrorCode(code)] ?? unreadable);
      },
    },
    { allowTrailingComma: true },
  );
  return document[0];
}
