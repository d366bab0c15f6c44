/** The natural logarithm, to about an ulp. `Math.log` would bring a table of 4 KB that does not compress. */
export function ln(x: f64): f64 {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  const isTiny = x < f64.MIN_NORMAL_VALUE;
  const bits = reinterpret<i64>(isTiny ? x * 18014398509481984 : x);
  // The fraction is taken between the square roots of a half and of two.
  const exponent = (bits - ((<i64>0x3fe6a09e) << 32)) >> 52;
  const fraction = reinterpret<f64>(bits - (exponent << 52));
  return <f64>(exponent - (isTiny ? 54 : 0)) * Math.LN2 + Math.log1p(fraction - 1);
}
