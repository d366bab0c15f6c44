import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import * as v from "valibot";
import { expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { modelSchema } from "../../src/continuous/model/schema.js";
import { mutateValue, randomSource } from "../support/mutate.js";

const readJson = (path) => JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"));
const schema = readJson("dist/model.schema.json");
const validate = new Ajv({ strict: true }).compile(schema);

const references = readdirSync(new URL("../fixtures/reference", import.meta.url));
const models = [
  ...Object.values(EXAMPLES),
  ...references.map((file) => readJson(`test/fixtures/reference/${file}`).model),
];

test("the schema accepts every example and reference model", () => {
  for (const model of models) expect(validate(model), JSON.stringify(validate.errors)).toBe(true);
});

test("the schema and the checker agree on the shape of mutated models", () => {
  const random = randomSource("schema");
  let accepted = 0;
  for (let trial = 0; trial < 5000; trial++) {
    const text = JSON.stringify(mutateValue(random.pick(models), random));
    const verdict = v.is(modelSchema, JSON.parse(text));
    expect(validate(JSON.parse(text)), text).toBe(verdict);
    accepted += verdict;
  }
  expect(accepted).toBeGreaterThan(500);
  expect(accepted).toBeLessThan(4500);
});

test("a field is described by what it means where it stands", () => {
  const { production } = schema.properties.regimes.items.properties;
  expect(production.properties.cost.description).toMatch(/rate p/);
  expect(schema.properties.units.properties.cost.description).toMatch(/currency/);
});
