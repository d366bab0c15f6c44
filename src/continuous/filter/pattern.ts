/** The trend and season that were taken out of a history. Periods count from 0, the history's first. */
export interface Pattern {
  /** Growth per period; 0 if the trend was left in. */
  slope: number;
  /** The period to whose level the trend was flattened: the history's last. */
  anchor: number;
  /** One entry per period of the cycle, from period 0; empty if the season was left in. */
  season: number[];
  /** Whether the season's entries are factors, not amounts. */
  multiplicative: boolean;
}

export function removePattern(pattern: Pattern | null, period: number, value: number): number {
  if (!pattern) return value;
  const { slope, anchor, season, multiplicative } = pattern;
  const effect = season[period % season.length] ?? Number(multiplicative);
  return (multiplicative ? value / effect : value - effect) - slope * (period - anchor);
}

export function restorePattern(pattern: Pattern | null, period: number, value: number): number {
  if (!pattern) return value;
  const { slope, anchor, season, multiplicative } = pattern;
  const effect = season[period % season.length] ?? Number(multiplicative);
  const level = value + slope * (period - anchor);
  return multiplicative ? level * effect : level + effect;
}
