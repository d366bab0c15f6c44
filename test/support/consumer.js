import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";

/** The packed package, as installed in an empty project. */
export const INSTALLED = join(inject("consumer"), "node_modules/regime-planner");

/** A new directory in that project. Each of `files` is text, or the URL of a file to copy. */
export function consumerDirectory(files = {}) {
  const directory = mkdtempSync(join(inject("consumer"), "use-"));
  for (const [name, content] of Object.entries(files)) {
    if (content instanceof URL) cpSync(content, join(directory, name));
    else writeFileSync(join(directory, name), content);
  }
  return directory;
}
