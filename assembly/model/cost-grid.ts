import { create, Doubles } from "../memory";
import { List, Packet } from "../packet";

/** A cost of two goods, known on an even grid over the limit's bounding box. */
@final
@unmanaged
export class CostGrid {
  private rows: i32;
  private columns: i32;
  private values: Doubles;
  private lower: List;
  private upper: List;

  static read(packet: Packet, lower: List, upper: List): CostGrid {
    const grid = create<CostGrid>();
    grid.rows = packet.integer();
    const values = packet.list();
    grid.columns = values.length / grid.rows;
    grid.values = values.values;
    grid.lower = lower;
    grid.upper = upper;
    return grid;
  }

  private position(good: i32, stock: f64, points: i32): f64 {
    const lower = this.lower.forGood(good);
    return ((stock - lower) / (this.upper.forGood(good) - lower)) * <f64>(points - 1);
  }

  at(first: f64, second: f64): f64 {
    const down = this.position(0, first, this.rows);
    const across = this.position(1, second, this.columns);
    const row = max(0, min(<i32>down, this.rows - 2));
    const column = max(0, min(<i32>across, this.columns - 2));
    const near = this.values.from(row * this.columns + column);
    const far = near.from(this.columns);
    const nearCost = near[0] + (near[1] - near[0]) * (across - <f64>column);
    const farCost = far[0] + (far[1] - far[0]) * (across - <f64>column);
    return nearCost + (farCost - nearCost) * (down - <f64>row);
  }
}
