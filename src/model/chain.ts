import type { Matrix } from "./types.js";

/**
 * The long-run share of time in each regime, given rates (or probabilities) of moving between them; the diagonal is
 * ignored. Where that depends on the start, it is the share from a start drawn evenly.
 */
export function longRunShares(switching: Matrix): number[] {
  const count = switching.length;
  // A vanishing rate to every regime links them all, and state reduction (Grassmann, Taksar and Heyman) never
  // subtracts, so it keeps that rate apart from the real ones.
  const slowest = Math.min(1, ...switching.flatMap((row, from) => row.filter((rate, to) => to !== from && rate > 0)));
  const link = Math.max(slowest * 1e-40, 1e-290);
  const rates = switching.map((row) => row.map((rate) => rate + link));
  const rate = (from: number, to: number) => rates[from]?.[to] as number;
  const leaving: number[] = [];
  for (let last = count - 1; last > 0; last--) {
    let total = 0;
    for (let to = 0; to < last; to++) total += rate(last, to);
    leaving[last] = total;
    rates.slice(0, last).forEach((row) => {
      for (let to = 0; to < last; to++)
        row[to] = (row[to] as number) + (row[last] as number) * (rate(last, to) / total);
    });
  }
  let shares = [1];
  for (let regime = 1; regime < count; regime++) {
    const share =
      shares.reduce((sum, earlier, from) => sum + earlier * rate(from, regime), 0) / (leaving[regime] as number);
    shares = [...shares, share].map((each) => each / (1 + share));
  }
  return shares.map((share) => (share < 1e-30 ? 0 : share));
}
