// Okabe and Ito's colours, viridis, and ColorBrewer's ramps all stay apart under the common kinds of colour blindness.

export const INK = "#1c2733";
export const MUTED = "#5b6773";
export const FAINT = "#aab3bd";
export const WASH = "#eceff2";
export const BLUE = "#0072b2";
export const ORANGE = "#e69f00";
export const VERMILION = "#d55e00";

const DISTINCT = [BLUE, ORANGE, "#009e73", "#cc79a7", "#444444", "#56b4e9"];

const VIRIDIS = [
  [68, 1, 84],
  [62, 74, 137],
  [38, 130, 142],
  [53, 183, 121],
  [200, 224, 32],
];

/** Regimes that can each have a colour of their own; more share a ramp, in the model's order. */
export const NAMED_COLOURS = DISTINCT.length;

export function regimeColour(regime: number, regimes: number): string {
  if (regimes <= NAMED_COLOURS) return DISTINCT[regime] as string;
  const place = ((VIRIDIS.length - 1) * regime) / (regimes - 1);
  const [from, to] = [VIRIDIS[Math.floor(place)], VIRIDIS[Math.ceil(place)]] as [number[], number[]];
  return `rgb(${from.map((start, channel) => Math.round(start + ((to[channel] as number) - start) * (place % 1)))})`;
}

/** YlGnBu, light to dark. */
export const SEQUENTIAL = "#ffffd9 #edf8b1 #c7e9b4 #7fcdbb #41b6c4 #1d91c0 #225ea8 #253494 #081d58".split(" ");
