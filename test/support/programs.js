import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * The path of the first of `names` on PATH. If there is none, CI fails; elsewhere it says so loudly and gives
 * undefined, for `describe.skipIf`.
 */
export function findProgram(...names) {
  const directories = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => directories.map((directory) => join(directory, name))).find(existsSync);
  if (found) return found;
  if (process.env.CI) throw new Error(`${names[0]} is not on PATH, and CI may not skip its tests.`);
  process.stderr.write(
    `\n*** SKIPPING the tests that need ${names[0]}: it is not on PATH. .ci/run installs it. ***\n\n`,
  );
  return undefined;
}
