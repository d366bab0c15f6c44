import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type YAMLMap,
} from "yaml";
import { isRecord } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { checkSize } from "../../files/size.js";
import { Budget } from "./budget.js";
import { MAX_YAML_BYTES } from "./limits.js";

type Refuse = (offset: number, fault: string) => never;

/**
 * Plain values from the parser's nodes. Aliases let a short file stand for a vast one, and the library's own guard
 * misses empty lists and merges, so each use of an alias is charged here at its full size.
 */
function toValues(root: ParsedNode | null, budget: Budget, refuse: Refuse): unknown {
  const anchors = new Map<string, unknown>();

  function spendExpanded(value: unknown, depth: number): void {
    budget.spend(value, depth);
    if (typeof value === "object" && value !== null)
      for (const item of Object.values(value)) spendExpanded(item, depth + 1);
  }

  function toObject(map: YAMLMap.Parsed, depth: number): object {
    const own = new Map<string, unknown>();
    for (const { key, value } of map.items) {
      const name = String(convert(key, depth + 1));
      if (own.has(name)) refuse(key.range[0], `${describe(name)} is given twice. Keep one`);
      own.set(name, convert(value, depth + 1));
    }
    const merged = own.has("<<") ? [own.get("<<")].flat() : [];
    own.delete("<<");
    if (!merged.every(isRecord)) refuse(map.range[0], "<< must name a set of fields, as in <<: *first");
    return Object.fromEntries([...merged.reverse().flatMap((source) => Object.entries(source)), ...own]);
  }

  function convert(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (isAlias(node)) {
      if (!anchors.has(node.source)) refuse(node.range[0], `no anchor ${describe(node.source)} ends before this alias`);
      spendExpanded(anchors.get(node.source), depth);
      return anchors.get(node.source);
    }
    let value = isScalar(node) ? node.value : null;
    budget.spend(value, depth);
    if (isSeq(node)) value = node.items.map((item) => convert(item, depth + 1));
    if (isMap(node)) value = toObject(node, depth);
    if (node.anchor) anchors.set(node.anchor, value);
    return value;
  }

  return convert(root, 0);
}

/** The parser's tokens, checked as they come: left alone, it reads on past any depth and any number of faults. */
function* checkedTokens(text: string, budget: Budget, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser();
  let documents = 0;
  function* tokens() {
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      budget.checkDepth(parser.stack.length);
    }
    yield* parser.end();
  }
  for (const token of tokens()) {
    if (token.type === "error") refuse(token.offset, token.message);
    if (token.type === "document" && documents++ > 0) refuse(token.offset, "a second document starts here. Keep one");
    yield token;
  }
}

export function parseYaml(source: string, name: string): unknown {
  checkSize(source.length, MAX_YAML_BYTES, name, "Write a model of this size as JSON.");
  const text = source.replace(/\r\n?/g, "\n");
  const budget = new Budget(name);
  let first: PlannerError | undefined;
  const refuse: Refuse = (offset, fault) => {
    const lines = text.slice(0, offset).split("\n");
    const place = `${name}, line ${lines.length}, column ${(lines.at(-1) as string).length + 1}`;
    // The composer catches what is thrown inside a collection, and reports it again as a fault of its own.
    first ??= new PlannerError("invalid-file", name, `${place}: ${fault.slice(0, 200)}.`);
    throw first;
  };
  // It comes with text pasted from the web, and YAML takes it for a letter.
  const hardSpace = /^ *(- +)?(\w+:)?\u00a0/m.exec(text);
  if (hardSpace) refuse(hardSpace.index + hardSpace[0].length - 1, "this is a no-break space. Type a plain one");
  // Only the types that JSON has, whatever version the file declares.
  const composer = new Composer({ schema: "core", resolveKnownTags: false, stringKeys: true, uniqueKeys: false });
  // Its own handler keeps an Error for every fault, which a short file can make exhaust the heap.
  Object.assign(composer, {
    onError: (at: number | number[] | { offset: number }, _code: string, message: string) =>
      refuse(typeof at === "number" ? at : Array.isArray(at) ? (at[0] as number) : at.offset, message),
  });
  const [document] = [...composer.compose(checkedTokens(text, budget, refuse))];
  return toValues(document?.contents ?? null, budget, refuse);
}
