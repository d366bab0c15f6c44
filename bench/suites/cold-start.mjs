// What a fresh process spends on its first answer. CPU time counts every thread, so it includes V8's optimising
// compiler, which works in the background; the caller waits only for the elapsed time.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median } from "../timing.mjs";

const PROCESSES = 31;
const BUDGET_MS = 10;

const FRESH_PROCESS = `
  import { readFileSync } from "node:fs";
  const model = JSON.parse(readFileSync("examples/automotive.json", "utf8"));
  const read = () => {
    const { user, system } = process.cpuUsage();
    return { cpu: (user + system) / 1e3, elapsed: Number(process.hrtime.bigint()) / 1e6 };
  };
  // Another module first, so that starting Node's loader is not counted.
  await import("./bench/timing.mjs");
  read();
  const start = read();
  const { solve } = await import("./dist/index.js");
  const imported = read();
  solve(model).production(1, "high");
  console.log(JSON.stringify({ start, imported, answered: read() }));
`;

export default function measure() {
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const runs = Array.from({ length: PROCESSES }, () =>
    JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", FRESH_PROCESS], { cwd })),
  );
  const row = (work, from) => {
    const [cpu, elapsed] = ["cpu", "elapsed"].map((clock) =>
      median(runs.map((run) => run.answered[clock] - run[from][clock])),
    );
    const ours = `${cpu.toFixed(1)} ms of CPU, ${elapsed.toFixed(1)} ms elapsed`;
    return { work, ours, target: `${BUDGET_MS} ms of CPU`, met: cpu < BUDGET_MS };
  };
  return [
    row("fresh process: instantiate, solve, look up", "imported"),
    row("fresh process: the same, with the import", "start"),
  ];
}
