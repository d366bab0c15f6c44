/** A number for every good alike, or a list with one number per good. */
export type PerGood = number | readonly number[];

export type Matrix = readonly (readonly number[])[];

/** A production planning problem, as users write it. docs/model.md describes each field. */
export interface Model {
  $schema?: string;
  formatVersion?: 1;
  name?: string;
  description?: string;
  /** Labels for output. They change no number. */
  units?: { stock?: string; time?: string; cost?: string };
  goods?: number;
  /** The radius of a ball around zero, or a box. Without it, stock is unbounded. */
  limit?: number | { lower: PerGood; upper: PerGood };
  boundary?: Boundary;
  dynamics?: "additive" | "geometric";
  /** Rates of moving from the row's regime to the column's. */
  switching?: Matrix;
  regimes: readonly Regime[];
}

export type Boundary =
  { type: "stop"; cost?: number } | { type: "reflect"; shortageCost?: PerGood; overflowCost?: PerGood };

export interface Regime {
  name?: string;
  volatility: PerGood;
  correlation?: Matrix;
  discount: number;
  demand?: PerGood;
  production?: { cost?: PerGood; target?: PerGood; min?: PerGood; max?: PerGood };
  holding: HoldingCost | readonly HoldingCost[];
}

/** Called with a number for one good, and with a list for two. */
export type HoldingFunction = ((stock: number) => number) | ((stock: number[]) => number);

/** Polynomial pieces: piece k spans knots k to k + 1, in powers of a position that runs from -1 to 1 across it. */
export interface Piecewise {
  knots: readonly number[];
  coefficients: Matrix;
}

/** The cost per unit of time of holding stock. */
export type HoldingCost =
  | number
  | { type: "quadratic"; weight: PerGood | Matrix; target?: PerGood }
  | { type: "power"; weight: number; exponent: number; target?: PerGood }
  | { type: "linear"; excess: PerGood; backlog: PerGood; target?: PerGood }
  | { type: "exponential"; weight: number; rate: number; target?: PerGood }
  | { type: "logcosh"; weight: number; rate: number; target?: PerGood }
  | { type: "table"; points: Matrix }
  // The next two are how a plan records a function.
  | ({ type: "piecewise" } & Piecewise)
  | { type: "grid"; values: Matrix }
  | HoldingFunction;
