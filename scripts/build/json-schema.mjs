// dist/model.schema.json, derived from the checker's own schema so that the two cannot drift apart.
import { writeFileSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import { build } from "esbuild";
import { readFieldHelp } from "./field-help.mjs";

const HELP = readFieldHelp();

async function importSource(path) {
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/** Writes the converter's numbered references out in place, and describes each field. */
function expand(node, definitions, owner) {
  if (node.$ref) return expand(definitions[node.$ref.split("/").at(-1)], definitions, owner);
  const expanded = { ...node };
  if (node.items) expanded.items = expand(node.items, definitions, owner);
  for (const choice of ["anyOf", "oneOf"]) {
    // JSON cannot hold the function that the library accepts as a cost.
    const forms = node[choice]?.filter((form) => !form.not);
    if (forms) expanded[choice] = forms.map((form) => expand(form, definitions, owner));
  }
  if (node.properties) {
    const described = Object.entries(node.properties).map(([name, field]) => {
      const description = HELP[`${owner}.${node.properties.type?.const}.${name}`] ?? HELP[`${owner}.${name}`];
      if (!description) throw new Error(`Describe the model field ${name} in src/continuous/model/types.ts.`);
      return [name, { description, ...expand(field, definitions, name) }];
    });
    expanded.properties = Object.fromEntries(described);
  }
  return expanded;
}

export async function writeJsonSchema() {
  const { modelSchema } = await importSource("src/continuous/model/schema.ts");
  const { $schema, $defs, ...root } = toJsonSchema(modelSchema, {
    ignoreActions: ["finite"],
    overrideSchema: ({ valibotSchema }) => (valibotSchema.type === "custom" ? { not: {} } : undefined),
  });
  const schema = {
    $schema,
    title: "regime-planner model",
    description: "The shape of a model. Rules that tie one field to another are checked when it is solved.",
    ...expand(root, $defs, "model"),
  };
  writeFileSync("dist/model.schema.json", `${JSON.stringify(schema, null, 2)}\n`);
}
