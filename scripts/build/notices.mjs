// The licences of the packages whose code is copied into dist/.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The directories of the packages that gave code to an esbuild output. */
function bundledPackages(metafile) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return inputs.flatMap(([path, { bytesInOutput }]) =>
    bytesInOutput > 0 ? (path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []) : [],
  );
}

function licenceText(directory, name) {
  // The loader is published without the licence file of its repository.
  if (name === "@assemblyscript/loader") return licenceText("node_modules/assemblyscript");
  const read = (file) => readFileSync(join(directory, file), "utf8");
  const files = readdirSync(directory);
  const licences = files.filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (licences.length > 0) return licences.map(read).join("\n");
  const readme = files.find((file) => /^readme/i.test(file));
  const inReadme = readme && read(readme).match(/^Copyright .*\n[\s\S]*Permission is hereby granted[\s\S]*/m);
  if (inReadme) return inReadme[0];
  throw new Error(`${directory} is bundled, but its licence text was not found.`);
}

export function writeNotices(metafiles) {
  // Parts of AssemblyScript's standard library are compiled into the kernel.
  const directories = new Set(["node_modules/assemblyscript", ...metafiles.flatMap(bundledPackages)]);
  const notices = [...directories].map((directory) => {
    const { name, version, license } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
    return `${name} ${version} (${license})\n\n${licenceText(directory, name).trim()}\n`;
  });
  const opening = "The files in this directory include code from the packages below.\n";
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", [opening, ...notices.sort()].join(`\n${"-".repeat(80)}\n`));
}
