// Numbers as the report and the page print them.

const formats = new Map<string, Intl.NumberFormat>();

function format(value: number, digits: number, notation: "standard" | "compact"): string {
  const key = notation + digits;
  const known = formats.get(key) ?? new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits, notation });
  formats.set(key, known);
  const size = Math.abs(value);
  const extreme = size !== 0 && (size < 1e-4 || size >= 1e15);
  // Adding 0 turns −0 into 0.
  const text = extreme ? Number(value.toPrecision(digits)).toExponential() : known.format(value + 0);
  return text.replaceAll("-", "−");
}

/** `digits` significant digits; from four on, also every whole digit below a million. */
export function toDigits(value: number, digits = 4): string {
  const size = Math.abs(value);
  const whole = size < 1e6 && digits > 3 ? Math.floor(Math.log10(size)) + 1 : 0;
  return format(value, Math.max(digits, whole), "standard");
}

/** As `toDigits`, keeping the zeros that end four digits, so that a column reads evenly. */
export function padded(value: number): string {
  const size = Math.abs(value);
  return size >= 1e-4 && size < 999.5 ? value.toPrecision(4).replace("-", "−") : toDigits(value);
}

/** Exact enough to tell an axis's ticks apart, and short if any of them is large. */
export function tick(value: number, _index?: number, ticks: ArrayLike<number> = [value]): string {
  return format(value, 7, Math.max(...extent(ticks).map(Math.abs)) >= 1e5 ? "compact" : "standard");
}

/** Anything less would round to 0.0%. */
export const LEAST_SHARE = 0.0005;

/** It reads 0% or 100% only if it is exactly that. */
export function percent(share: number): string {
  if (share !== 0 && Math.abs(share) < LEAST_SHARE) return "<0.1%";
  if (share < 1 && share >= 1 - LEAST_SHARE) return ">99.9%";
  return `${toDigits(Math.round(1000 * share) / 10, 3)}%`;
}

/** Puts a plus before a number that has no sign or bound in front of it. */
export const withPlus = (number: string) => (/^\d/.test(number) ? `+${number}` : number);

/** To two decimals, with a sign unless it rounds to zero. */
export function signed(value: number): string {
  const size = Math.abs(value).toFixed(2);
  if (Number(size) === 0) return size;
  return (value < 0 ? "−" : "+") + size;
}

export const powerOfTen = (exponent: number) =>
  exponent === 0 ? "1" : `10${String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻")}`;

/** The least of 1, 2 and 5 times a power of ten that is no smaller than `size`. */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((each) => each * power >= size) ?? 10);
}

/** A range with round ends that holds the finite ones of these values. */
export function roundRange(values: readonly number[]): [number, number] {
  const [least, most] = extent(values.filter(Number.isFinite));
  if (!(most - least > 1e-9 * Math.abs(most))) return [least - (Math.abs(least) || 1), most + (Math.abs(most) || 1)];
  const step = roundStep((most - least) / 8);
  return [step * Math.floor(least / step + 1e-6), step * Math.ceil(most / step - 1e-6)];
}

export function extent(...series: ArrayLike<number>[]): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const values of series) {
    for (let k = 0; k < values.length; k++) {
      least = Math.min(least, values[k] as number);
      most = Math.max(most, values[k] as number);
    }
  }
  return [least, most];
}
