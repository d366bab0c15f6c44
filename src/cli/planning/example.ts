import { describe, suggest } from "../../check/wording.js";
import { EXAMPLES } from "../../continuous/model/examples.js";
import type { Model } from "../../continuous/model/types.js";
import { PlannerError } from "../../errors.js";
import type { OutputFlags } from "../flags.js";
import { emit, endsIn, formatJson, write } from "../output.js";
import { paragraphs, table } from "../table.js";

const CATALOG = {
  description: "Generated sales of 40 items, with their stock and costs: writes two files for schedule.",
};

async function toYaml(model: Model): Promise<string> {
  const { Document, isScalar, visit } = await import("yaml");
  // Without aliases, so that editing one regime leaves the others alone.
  const document = new Document(model, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}

function listExamples(flags: OutputFlags): Promise<void> {
  const examples = Object.entries({ ...EXAMPLES, catalog: CATALOG }).map(([name, { description }]) => ({
    name,
    description,
  }));
  return emit(flags, {
    json: () => examples,
    text: () =>
      paragraphs(table([], examples.map(Object.values)), "Print one with: regime-planner example <name> [--yaml]"),
  });
}

export async function runExample(name: string | undefined, flags: OutputFlags & { yaml?: boolean }): Promise<void> {
  if (name === undefined) return listExamples(flags);
  if (name === "catalog" || name === "catalogue") return (await import("../schedule/example.js")).writeCatalog(flags);
  if (!Object.hasOwn(EXAMPLES, name)) {
    const message = `There is no example ${describe(name)}. ${suggest(name, [...Object.keys(EXAMPLES), "catalog"])}`;
    throw new PlannerError("invalid-value", "name", message);
  }
  const model = EXAMPLES[name] as Model;
  const asYaml = flags.yaml || (!flags.json && endsIn(flags.out, /\.ya?ml$/));
  return write(flags.out, asYaml ? await toYaml(model) : `${formatJson(model)}\n`);
}
