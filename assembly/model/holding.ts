import { dot } from "../algebra";
import { create, Doubles, Slice, slice } from "../memory";
import { List, Packet } from "../packet";
import { CostCurve } from "./cost-curve";
import { CostGrid } from "./cost-grid";

export enum HoldingForm {
  /** A curve per good, summed. */
  Sum = 0,
  /** One curve of the distance from the target. */
  Distance = 1,
  /** A quadratic form around the target. */
  Matrix = 2,
  Grid = 3,
}

/** A regime's holding cost per unit of time. */
@final
@unmanaged
export class Holding {
  form: HoldingForm;
  goods: i32;
  /** 1 where every good shares a curve. */
  curveCount: i32;
  private curves: Slice<CostCurve>;
  target: List;
  weight: Doubles;
  grid: CostGrid;
  private gaps: Doubles;

  static read(packet: Packet, goods: i32, lower: List, upper: List): Holding {
    const holding = create<Holding>();
    const form = packet.integer();
    holding.form = form;
    holding.goods = goods;
    if (form === HoldingForm.Grid) holding.grid = CostGrid.read(packet, lower, upper);
    else if (form !== HoldingForm.Sum) {
      holding.target = packet.list();
      holding.gaps = slice<f64>(goods);
    }
    if (form === HoldingForm.Matrix) holding.weight = packet.list().values;
    if (form === HoldingForm.Sum || form === HoldingForm.Distance) {
      holding.curveCount = form === HoldingForm.Sum ? packet.integer() : 1;
      holding.curves = slice<CostCurve>(holding.curveCount);
      for (let k = 0; k < holding.curveCount; k++) holding.curves[k] = CostCurve.read(packet);
    }
    return holding;
  }

  /** A good's curve in a sum, or the one curve of the distance. */
  @inline
  curve(good: i32): CostCurve {
    return this.curves[this.curveCount === 1 ? 0 : good];
  }

  at(stocks: Doubles): f64 {
    if (this.form === HoldingForm.Grid) return this.grid.at(stocks[0], stocks[1]);
    const goods = this.goods;
    let sum: f64 = 0;
    if (this.form === HoldingForm.Sum) {
      for (let good = 0; good < goods; good++) sum += this.curve(good).at(stocks[good]);
      return sum;
    }
    const gaps = this.gaps;
    for (let good = 0; good < goods; good++) gaps[good] = stocks[good] - this.target.forGood(good);
    if (this.form === HoldingForm.Distance) return this.curve(0).at(sqrt(dot(gaps, gaps, goods)));
    for (let good = 0; good < goods; good++) {
      const row = this.weight.from(good * goods);
      sum += gaps[good] * (2 * dot(row, gaps, good) + row[good] * gaps[good]);
    }
    return sum;
  }
}
