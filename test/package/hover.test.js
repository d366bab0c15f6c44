import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { INSTALLED } from "../support/consumer.js";

const MEMBER = /^\s+(readonly |static |get )*([$\w]+)\??[:(<]/;

test.each(["index", "lite", "schedule", "catalog", "analysis", "history", "report"])(
  "every field in %s.d.ts has hover text",
  (entry) => {
    const lines = readFileSync(join(INSTALLED, `dist/${entry}.d.ts`), "utf8").split("\n");
    const members = lines.map((line, k) => ({ name: MEMBER.exec(line)?.[2], k })).filter(({ name }) => name);
    expect(members.length).toBeGreaterThan(20);
    const owner = (k) =>
      lines.findLast((line, at) => at < k && /^(export|declare)/.test(line)).match(/[A-Z]\w+|\w+\(/)[0];
    const bare = members.filter(({ k }) => !lines[k - 1].endsWith("*/")).map(({ name, k }) => `${owner(k)}.${name}`);
    expect(bare).toEqual([]);
  },
);
