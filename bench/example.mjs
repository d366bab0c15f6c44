import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const command = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

/** A built-in example, as the command prints it. */
export const example = (name) => JSON.parse(execFileSync(process.execPath, [command, "example", name]));
