// What an editor shows for each field of a model file: the comments in src/continuous/model/types.ts.
import { readFileSync } from "node:fs";

/** The field of a model that holds each type. */
const OWNERS = { Model: "model", Boundary: "boundary", Regime: "regimes" };

/** By "owner.name", and by "owner.type.name" in the forms that have a `type`. */
export function readFieldHelp() {
  const help = {};
  const parts =
    /^(?:export )?(?:interface|type) (\w+)|^( +)\/\*\*((?:[^*]|\*(?!\/))*)\*\/\s*([$\w]+)\??:(?: "(\w+)";)?/gm;
  let [outer, inner, form] = [];
  for (const [, type, indent, comment, name, literal] of readFileSync("src/continuous/model/types.ts", "utf8").matchAll(
    parts,
  )) {
    if (type) [outer, inner, form] = [OWNERS[type] ?? "holding"];
    if (type) continue;
    if (name === "type") form = literal;
    const owner = indent.length > 2 && inner ? inner : outer;
    if (indent.length === 2) inner = name;
    help[[owner, form, name].filter(Boolean).join(".")] = comment
      .replace(/\n\s*\*?/g, " ")
      .replace(/ +/g, " ")
      .trim();
  }
  return help;
}
