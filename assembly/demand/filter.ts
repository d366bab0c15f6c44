// A filter expects index * (growth * level + slope + ar). `ar` is an AR(1) component: a departure from the level
// that fades. The level is a ratio of discounted sums, as in a Poisson-gamma filter, so it needs no warming up
// and learns little from a period far out of season.
import { Doubles } from "../memory";

const LEVEL_GAINS = changetype<Doubles>(memory.data<f64>([0.02, 0.06, 0.15, 0.3, 0.55, 0.9]));
const SPEEDS = 6;
// biome-ignore format: a table
const FORM_TABLE = changetype<Doubles>(memory.data<f64>([
  // growth, slope gain, damping, AR(1) gain
  1,    0,    0,    0,   // a level alone
  1,    0,    0,    0.5, // an AR(1) component
  1,    0.05, 0.98, 0,   // a slow drift
  1,    0.2,  0.9,  0,   // a damped trend
  1,    0.5,  0.98, 0,   // a brisk trend
  // Too faint for one noisy item to estimate, but a catalogue can show that its items age or grow.
  0.98, 0,    0,    0,
  1.01, 0,    0,    0,
]));
const FORMS = 7;

/** The pairs from here on have a level that stands still, in the first two forms. */
export const FIRST_STILL = SPEEDS * FORMS;
export const PAIRS = FIRST_STILL + 2;
/** Filter 2k is pair k without the season, and filter 2k + 1 is the same with it. */
export const FILTERS = 2 * PAIRS;

/** Two filters. Every v128 is [ without the season | with it ]. */
@final
@unmanaged
export class Filter {
  forget: v128;
  growth: v128;
  slopeGain: v128;
  damping: v128;
  arGain: v128;
  /** Multiplies an error's deviance before it is clipped. */
  caution: v128;
  /** The share of the average. */
  weight: v128;
  level: v128;
  slope: v128;
  ar: v128;
  /** The discounted sum of the indices seen: one over it is the level's gain. */
  exposure: v128;
  dispersion: v128;
  /** Twice the discounted log-likelihood, and twice that of the whole history, with a floor. */
  score: v128;
  record: v128;
  /** Of the period in hand. */
  error: v128;
  deviance: v128;

  /** Those of the bank's pair number `pair`, slowed by a `pace` of at most 1. */
  setGains(pair: i32, pace: f64): void {
    const isStill = pair >= FIRST_STILL;
    const form = FORM_TABLE.from(4 * (isStill ? pair - FIRST_STILL : pair / SPEEDS));
    const forget = isStill ? 1 : 1 - pace * LEVEL_GAINS[pair % SPEEDS];
    this.forget = f64x2.splat(forget);
    // A fast filter stands for the view that a jump is a new level, so it follows one four times as far.
    this.caution = f64x2.splat(forget < 0.5 ? 1.0 / 16 : 1);
    this.growth = f64x2.splat(form[0]);
    this.slopeGain = f64x2.splat(form[1]);
    this.damping = f64x2.splat(form[2]);
    this.arGain = f64x2.splat(pace * form[3] * forget);
  }
}
