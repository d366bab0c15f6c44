import { expect, test } from "vitest";
import { readLines } from "../../src/cli/planning/lines.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { loadPlan, simulate, solve } from "../../src/entries/index.js";
import { run, start } from "../support/command.js";

const model = EXAMPLES.automotive;
const line = (job) => `${typeof job === "string" ? job : JSON.stringify(job)}\n`;

function batch(jobs, ...flags) {
  const result = run(["batch", ...flags], { input: jobs.map(line).join("") });
  return {
    ...result,
    answers: result.stdout
      .trim()
      .split("\n")
      .map((text) => JSON.parse(text)),
  };
}

test("a model, a saved plan and a job are each answered as the library would", () => {
  const plan = solve(model);
  const job = { id: "A-17", model, inventory: 1, regime: "low", solve: { tolerance: 1e-3 }, simulate: { paths: 50 } };
  const { status, stderr, answers } = batch([model, "", "// a comment", plan, job], "--plans");
  expect([status, stderr]).toEqual([0, ""]);
  expect(answers.map((answer) => answer.line)).toEqual([1, 4, 5]);
  for (const answer of answers.slice(0, 2)) expect(answer.regimes[0].value).toBe(plan.value(0, "high"));
  expect(loadPlan(answers[0].plan).value(2, 1)).toBe(plan.value(2, 1));

  const rough = solve(model, job.solve);
  expect(answers[2]).toMatchObject({
    id: "A-17",
    regimes: [{ regime: "low", production: rough.production(1, "low") }],
    simulation: { cost: { mean: simulate(rough, { paths: 50, inventory: 1, regime: "low" }).cost.mean } },
  });
});

test("bad lines are reported and the rest go on", () => {
  const bad = [
    ["{", "invalid-file"],
    ["[]", "invalid-value"],
    [{ id: 7, model: { ...model, limit: -1 } }, "invalid-value"],
    [{ id: 8, modle: model }, "unknown-field"],
    [`{"id":12345678901234567890,"model":${JSON.stringify(model)}}`, "invalid-value"],
    [{ model, inventory: 9 }, "out-of-range"],
    [{ model, simulate: { paths: 1e30 } }, "too-large"],
    [`"${"x".repeat(20e6)}"`, "too-large"],
    ["[".repeat(1e5), "too-large"],
  ];
  const { status, stderr, answers } = batch([...bad.map(([job]) => job), model]);
  expect(answers.map(({ error }) => error?.code)).toEqual([...bad.map(([, code]) => code), undefined]);
  expect(answers[2]).toMatchObject({ line: 3, id: 7, error: { path: "limit" } });
  expect(answers[3].id).toBe(8);
  expect(stderr).toMatch(/^line 3: limit must be.*9 lines failed/ms);
  expect(status).toBe(2);
});

test("each line is answered before the next arrives", async () => {
  const { child, until, ended } = start(["batch"]);
  for (const id of ["first", "second"]) {
    child.stdin.write(line({ id, model }));
    await until("stdout", new RegExp(`"id":"${id}".*\n`));
  }
  child.stdin.end();
  expect((await ended).status).toBe(0);
});

test("any number of threads gives the same bytes, errors included", () => {
  const jobs = Array.from({ length: 6000 }, (_, id) => ({
    id,
    model: { ...model, limit: id % 997 === 5 ? -1 : 2 + id / 3000 },
    simulate: id % 50 === 0 ? { paths: 200 } : undefined,
  }));
  const [one, three] = ["1", "3"].map((threads) => batch(jobs, "--threads", threads));
  expect(one.answers.map(({ id }) => id)).toEqual(jobs.map(({ id }) => id));
  expect(three.stdout === one.stdout).toBe(true);
  const messages = ({ stderr }) => stderr.replace(/^[\d,]+ lines\n/gm, "");
  expect([three.status, messages(three)]).toEqual([2, messages(one)]);
});

test("a line is answered at once on threads too", async () => {
  const { child, until, ended } = start(["batch", "--threads", "2"]);
  child.stdin.write(line({ model, simulate: { paths: 500 } }).repeat(300));
  for (const id of ["first", "second"]) {
    child.stdin.write(line({ id, model }));
    await until("stdout", new RegExp(`"id":"${id}".*\n`));
  }
  child.stdin.end();
  expect((await ended).status).toBe(0);
});

test("a stream several times the size of the heap goes through", () => {
  const input = line({ ...model, description: "x".repeat(8000) }).repeat(10_000);
  const { status, stdout } = run(["batch"], { input, node: ["--max-old-space-size=24"] });
  expect([status, stdout.split("\n").length]).toEqual([0, 10_001]);
});

test.each(["utf8", "utf16le"])("lines in %s are the same however the bytes are cut", async (encoding) => {
  const bytes = Buffer.from("\uFEFFa€\r\n\r\n🏭b\rc\nlast", encoding);
  for (let size = 1; size <= bytes.length; size++) {
    const chunks = [];
    for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
    const lines = [];
    for await (const group of readLines(chunks, 100)) lines.push(...group);
    expect(lines).toEqual(["a€", "", "🏭b", "c", "last"]);
  }
});
