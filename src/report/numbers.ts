// Numbers as the report and the page print them.

const formats = new Map<string, Intl.NumberFormat>();

function format(value: number, digits: number, notation: "standard" | "compact"): string {
  const key = notation + digits;
  const known = formats.get(key) ?? new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits, notation });
  formats.set(key, known);
  const size = Math.abs(value);
  const extreme = size !== 0 && (size < 1e-4 || size >= 1e15);
  const text = extreme ? Number(value.toPrecision(digits)).toExponential() : known.format(value + 0);
  return text.replaceAll("-", "−");
}

/** `digits` significant digits, but every whole digit below a million. */
export function amount(value: number, digits = 4): string {
  const size = Math.abs(value);
  const whole = size < 1e6 ? Math.floor(Math.log10(size)) + 1 : 0;
  return format(value, Math.max(digits, whole), "standard");
}

/** Short enough for an axis, and exact enough to tell its ticks apart. */
export const tick = (value: number) => format(value, 7, Math.abs(value) >= 1e4 ? "compact" : "standard");

/** Drops what is only the solver's error in a number of about the size `scale`. */
export const settled = (value: number, scale: number) => (Math.abs(value) < 1e-5 * scale ? 0 : value);

/** It reads 0% or 100% only if it is exactly that. */
export function percent(share: number): string {
  if (share !== 0 && Math.abs(share) < 0.0005) return "<0.1%";
  if (share < 1 && share >= 0.9995) return ">99.9%";
  return `${amount(Math.round(1000 * share) / 10, 3)}%`;
}

export const signed = (value: number, decimals = 2) =>
  value.toFixed(decimals).replace(/^-?(?=[0.]+$)|^-|^/, (sign, _, text) => (Number(text) ? (sign ? "−" : "+") : ""));

export const powerOfTen = (exponent: number) =>
  exponent === 0 ? "1" : `10${String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻")}`;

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
