import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PlannerError } from "../../errors.js";
import { exampleCatalog } from "../../job/example.js";
import type { OutputFlags } from "../flags.js";
import { writeFile } from "../out-file.js";
import { emit, isFile } from "../output.js";
import { fileRefusal } from "../system-error.js";

/** A planner's own files may well have these names, so nothing that differs is ever replaced. */
export async function writeCatalog({ out, json }: OutputFlags): Promise<void> {
  const directory = isFile(out) ? out : ".";
  const files = Object.entries(exampleCatalog()).map(([name, text]) => ({ path: join(directory, name), text }));
  try {
    const taken = files.find(({ path, text }) => existsSync(path) && readFileSync(path, "utf8") !== text);
    if (taken) {
      const message = `${taken.path} is there already, and would be lost. Name another directory, as --out demo.`;
      throw new PlannerError("invalid-file", taken.path, message);
    }
    mkdirSync(directory, { recursive: true });
  } catch (cause) {
    throw fileRefusal(cause, `write in ${directory}`, directory);
  }
  for (const { path, text } of files) await writeFile(path, text);
  const [sales, items] = files.map(({ path }) => path);
  const next = `regime-planner schedule ${sales} --items ${items} --out schedule.xlsx`;
  await emit(
    { json },
    {
      json: () => ({ sales, items }),
      text: () => `Wrote ${sales} and ${items}, with generated data. Next:\n  ${next}`,
    },
  );
}
