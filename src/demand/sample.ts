// Which of a group's histories are learnt from, and in what order. Both follow from their values alone.

/** More items than this teach each other nothing further. */
export const SAMPLE_ITEMS = 1000;

const bits = new DataView(new ArrayBuffer(8));

/** MurmurHash3's finaliser: every bit of the result depends on every bit of `word`. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/** Returns count as 0, as in the forecast. An unknown period counts as -1, since NaN has many spellings and no order. */
const comparable = (value = 0) => (Number.isNaN(value) ? -1 : Math.max(value, 0));

function hashOf(values: Float64Array): number {
  let hash = values.length;
  for (let t = 0; t < values.length; t++) {
    bits.setFloat64(0, comparable(values[t]));
    hash = scramble(scramble(hash ^ bits.getInt32(0)) + bits.getInt32(4) + 1);
  }
  return hash;
}

function compareValues(one: Float64Array, other: Float64Array): number {
  let difference = one.length - other.length;
  for (let t = 0; t < one.length && difference === 0; t++) difference = comparable(one[t]) - comparable(other[t]);
  return difference;
}

/** Bottom-k sampling: those with the smallest hashes, so that adding a history changes at most one of the sample. */
export function sampleOf<Member extends { values: Float64Array }>(members: readonly Member[]): Member[] {
  const hashed = members.map((member) => ({ member, hash: hashOf(member.values) }));
  hashed.sort((one, other) => one.hash - other.hash || compareValues(one.member.values, other.member.values));
  // Each copy of a history gets its own draw, or thousands of dead items could fill the sample together.
  let copies = 0;
  const drawn = hashed.map(({ member, hash }, k) => {
    copies = hash === hashed[k - 1]?.hash ? copies + 1 : 0;
    return { member, draw: scramble(hash + scramble(copies)) };
  });
  drawn.sort((one, other) => one.draw - other.draw);
  return drawn.slice(0, SAMPLE_ITEMS).map(({ member }) => member);
}
