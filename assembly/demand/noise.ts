// The size of the filters' one-step errors, with promotion spikes kept apart so that they do not widen every period.
import { create, Doubles } from "../memory";
import { Item } from "./item";
import { MEMORY } from "./likelihood";
import { P } from "./pairs";

/** An error of more standard deviations than this widens the spread no further, and may be a spike. */
const OUTLIER: f64 = 4;
/** The first errors are all believed, since there is nothing yet to judge them by. */
const FIRST_ERRORS = 6;
/** Noise itself changes, so this share of the dispersion comes from a fast average of the errors. */
const RECENT_SHARE = 0.2;
const RECENT_GAIN = 0.15;

@final
@unmanaged
export class Noise {
  /** Variance over mean, in a period without a spike. */
  dispersion: f64;
  /** The mean level of the periods that show it. */
  level: f64;
  /** The chance of a spike in a period, its mean over the root of the level, and its squared coefficient of variation. */
  spikeRate: f64;
  spikeSize: f64;
  spikeVariation: f64;

  static of(item: Item, fitted: Doubles): Noise {
    const noise = create<Noise>();
    let count: f64 = 0;
    let spikes: f64 = 0;
    let recent: f64 = 0;
    // Of the spikes' sizes, and of their squares.
    let sizes = f64x2.splat(0);
    for (let t = 1, seen = 0; t < item.length; t++) {
      if (isNaN(item.values[t])) continue;
      const usual = max(noise.dispersion, item.leastDispersion + 0.001);
      const most = ++seen > FIRST_ERRORS ? OUTLIER * OUTLIER * usual : Infinity;
      const square = excess(item, fitted, t);
      // A rise that is still there a period later is a change of level. The sales of a sparse item are no spikes.
      const lasts = t + 1 < item.length && excess(item, fitted, t + 1) > most / 4;
      const isSpike = square > most && !lasts && item.zerosPerSale < 1;
      spikes *= MEMORY;
      sizes = P.mul(sizes, f64x2.splat(MEMORY));
      if (isSpike) {
        const size = (item.values[t] - fitted[t]) / Math.sqrt(fitted[t] + usual);
        spikes += 1;
        sizes = P.add(sizes, f64x2(size, size * size));
      }
      count = MEMORY * count + 1;
      noise.level += (levelIn(item, fitted, t) - noise.level) / count;
      if (isSpike) continue;
      const capped = min(abs(square), most);
      noise.dispersion += (capped - noise.dispersion) / count;
      recent += (capped - recent) * max(RECENT_GAIN, 1 / count);
    }
    noise.dispersion += RECENT_SHARE * (recent - noise.dispersion);
    // An estimate from few errors leaves a wider range, as with Student's t.
    noise.dispersion *= 1 + 2 / count;
    noise.spikeRate = spikes / count;
    // Rarer spikes move no quantile that a planner uses.
    if (noise.spikeRate < 0.005) noise.spikeRate = 0;
    else {
      noise.spikeSize = P.lane(sizes, 0) / spikes;
      noise.spikeVariation = max(0.1, P.lane(sizes, 1) / spikes / (noise.spikeSize * noise.spikeSize) - 1);
    }
    return noise;
  }
}

/** As in the deviance, it leans toward the demand. The forecast alone would let one sale after zeros swamp the rest. */
function levelIn(item: Item, fitted: Doubles, t: i32): f64 {
  return fitted[t] + (item.values[t] - fitted[t]) / 3;
}

/** The squared error over the level, with the error's sign. */
function excess(item: Item, fitted: Doubles, t: i32): f64 {
  const error = item.values[t] - fitted[t];
  return (error * abs(error)) / levelIn(item, fitted, t);
}
