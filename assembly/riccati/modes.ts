import { dot, multiply, transpose } from "../algebra";
import { create, Doubles, setStackTop, slice, stackTop, zeros } from "../memory";

const MOST_SWEEPS = 30;

function rotate(first: Doubles, second: Doubles, cosine: f64, sine: f64, count: i32): void {
  const cosines = f64x2.splat(cosine);
  const sines = f64x2.splat(sine);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const a = v128.load(first.address(k));
    const b = v128.load(second.address(k));
    v128.store(first.address(k), f64x2.sub(f64x2.mul(cosines, a), f64x2.mul(sines, b)));
    v128.store(second.address(k), f64x2.add(f64x2.mul(sines, a), f64x2.mul(cosines, b)));
  }
  if (k === count) return;
  const last = first[k];
  first[k] = cosine * last - sine * second[k];
  second[k] = sine * last + cosine * second[k];
}

/** The mixes of goods that a linear policy G A pulls back independently, for diagonal G and semidefinite A. */
@final
@unmanaged
export class Modes {
  private goods: i32;
  /** Eigenvectors of sqrt(G) A sqrt(G), one per row, kept to start the next search from. */
  private vectors: Doubles;
  /** How fast each mode is pulled back. */
  gains: Doubles;
  /** A form X has entries into X into' in the modes, and returns by back X back'. */
  into: Doubles;
  back: Doubles;

  static create(goods: i32): Modes {
    const modes = create<Modes>();
    modes.goods = goods;
    modes.vectors = zeros(goods * goods);
    for (let good = 0; good < goods; good++) modes.vectors[good * (goods + 1)] = 1;
    modes.gains = slice<f64>(goods);
    modes.into = slice<f64>(goods * goods);
    modes.back = slice<f64>(goods * goods);
    return modes;
  }

  /** One-sided Jacobi (Hestenes): rotates the rows of vectors * matrix until they are orthogonal. */
  find(ease: Doubles, form: Doubles): void {
    const goods = this.goods;
    const mark = stackTop();
    const roots = slice<f64>(goods);
    const matrix = slice<f64>(goods * goods);
    const images = slice<f64>(goods * goods);
    const squares = slice<f64>(goods);
    for (let good = 0; good < goods; good++) roots[good] = sqrt(ease[good]);
    for (let k = 0; k < goods * goods; k++) matrix[k] = roots[k / goods] * form[k] * roots[k % goods];
    multiply(images, this.vectors, matrix, goods, goods, goods);
    const negligible = 1e-30 * dot(images, images, goods * goods);

    for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
      turned = false;
      for (let row = 0; row < goods; row++)
        squares[row] = dot(images.from(row * goods), images.from(row * goods), goods);
      for (let a = 0; a < goods; a++) {
        for (let b = a + 1; b < goods; b++) {
          const overlap = dot(images.from(a * goods), images.from(b * goods), goods);
          // The modes only precondition, so a few digits are enough.
          if (!(abs(overlap) > 1e-5 * min(squares[a], squares[b]) + negligible)) continue;
          const skew = (squares[b] - squares[a]) / (2 * overlap);
          const tangent = copysign<f64>(1, skew) / (abs(skew) + sqrt(1 + skew * skew));
          if (abs(tangent) > 1e-12) turned = true;
          const cosine = 1 / sqrt(1 + tangent * tangent);
          rotate(images.from(a * goods), images.from(b * goods), cosine, cosine * tangent, goods);
          rotate(this.vectors.from(a * goods), this.vectors.from(b * goods), cosine, cosine * tangent, goods);
          squares[a] -= tangent * overlap;
          squares[b] += tangent * overlap;
        }
      }
    }

    for (let mode = 0; mode < goods; mode++) {
      const vector = this.vectors.from(mode * goods);
      this.gains[mode] = max(dot(images.from(mode * goods), vector, goods), 0);
      for (let good = 0; good < goods; good++) {
        this.into[mode * goods + good] = vector[good] * roots[good];
        this.back[mode * goods + good] = vector[good] / roots[good];
      }
    }
    transpose(this.back, goods);
    setStackTop(mark);
  }
}
