// Runs every suite in bench/suites/, or those named: `npm run bench -- solve picard`.
// A suite's default export returns rows of { work, ours, peer, result, target, met }, with `met` left out where
// there is no target.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";

const all = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.mjs$/, ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${all.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log("| work | ours | peer | result | target |\n|---|---|---|---|---|");
for (const name of chosen) {
  const { default: measure } = await import(`./suites/${name}.mjs`);
  for (const { work, ours, peer = "", result = "", target = "", met } of await measure()) {
    console.log(`| ${work} | ${ours} | ${peer} | ${result} | ${target}${met === false ? " (missed)" : ""} |`);
  }
}
