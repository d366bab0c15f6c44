// Seeded damage to documents, for fuzzing their readers.
import alea from "seedrandom/lib/alea.js";

export function randomSource(seed) {
  const next = alea(seed);
  const below = (count) => Math.floor(next() * count);
  return { next, below, pick: (choices) => choices[below(choices.length)] };
}

const ODD_VALUES = [0, -1, 1, 2, 0.5, 1e-320, 1e-30, 1e30, 1.7e308, 2 ** 32, "", "1", "stop", "table", null, true];
const ODD_PARTS = [[], [[]], [1, 2], [[1, 0]], {}, { type: "linear" }, { length: 2 }, { toString: 1 }];
const ODD_KEYS = ["goods", "limit", "type", "target", "format", "policy", "constructor", "toJSON", ""];

/** A copy with one part replaced, scaled, removed, repeated or renamed. Shallow parts are as likely as deep ones. */
export function mutateValue(original, random) {
  const holder = [structuredClone(original)];
  let [owner, key] = [holder, 0];
  while (Object.keys(Object(owner[key])).length > 0 && typeof owner[key] === "object" && random.next() < 0.9) {
    owner = owner[key];
    key = random.pick(Object.keys(owner));
  }
  const value = owner[key];
  const choice = random.below(owner === holder ? 3 : 5);
  if (choice === 0) owner[key] = random.pick(ODD_VALUES);
  else if (choice === 1) owner[key] = random.pick([[value], structuredClone(random.pick(ODD_PARTS))]);
  else if (choice === 2) owner[key] = typeof value === "number" ? value * 10 ** (random.below(13) - 6) : [value, value];
  else if (Array.isArray(owner)) owner.splice(Number(key), 1, ...(choice === 3 ? [] : [value, value]));
  else if (choice === 3) delete owner[key];
  else owner[random.pick(ODD_KEYS)] = value;
  return holder[0];
}

const TOKENS = [
  ..."{}[]:,\"'\\#&*!|>-?%\n\t \0\uFEFF",
  "//",
  "/*",
  "e999",
  "---\n",
  "<<: ",
  "&a ",
  "*a ",
  "!!set ",
  ".nan",
];

/** A copy with a few bytes flipped, cut, repeated or put in. */
export function mutateBytes(original, random) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(bytes.length);
    const span = 1 + random.below(20);
    const [removed, inserted] = random.pick([
      [1, [bytes[at] ^ (1 << random.below(8))]],
      [1, String(random.below(10))],
      [span, []],
      [0, bytes.subarray(at, at + span)],
      [0, random.pick(TOKENS)],
      [0, random.pick(TOKENS)],
      [bytes.length, []],
    ]);
    bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + removed)]);
  }
  return bytes;
}
