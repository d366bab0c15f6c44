// The build also copies each field's comment into model.schema.json.

/** A number for every good alike, or a list with one number per good. */
export type PerGood = number | readonly number[];

export type Matrix = readonly (readonly number[])[];

/** A production planning problem, as users write it. docs/model.md describes each field. */
export interface Model {
  /** Where an editor finds the JSON Schema of a model. */
  $schema?: string;
  /** The version of the model format. */
  formatVersion?: 1;
  /** A name for output. */
  name?: string;
  /** A note for readers of this model. */
  description?: string;
  /** Labels for output. They change no number. */
  units?: {
    /** The unit of stock, such as "tonnes". */
    stock?: string;
    /** The unit of time that every rate refers to, such as "week". */
    time?: string;
    /** The currency, such as "EUR". */
    cost?: string;
  };
  /** The number of goods. Default 1. */
  goods?: number;
  /** Where stock may be: the radius of a ball around zero, or a box. Without it, stock is unbounded. */
  limit?:
    | number
    | {
        /** The lowest stock, a number or one per good. Stock below zero is backlog. */
        lower: PerGood;
        /** The highest stock, a number or one per good. */
        upper: PerGood;
      };
  /** What happens at the limit. By default the run stops there, at no cost. */
  boundary?: Boundary;
  /** "additive" (the default), or "geometric", where changes are proportional to stock. */
  dynamics?: "additive" | "geometric";
  /**
   * Rates of moving from the row's regime to the column's, per unit of time. The diagonal is 0 or minus the row's sum.
   * It may be left out for one regime.
   */
  switching?: Matrix;
  /** The states of the economy. */
  regimes: readonly Regime[];
}

/** What happens when stock reaches the limit. */
export type Boundary =
  | {
      /** All costs end at the limit. */
      type: "stop";
      /** The cost of reaching the limit. Default 0. */
      cost?: number;
    }
  | {
      /** What would pass the limit is lost or scrapped, and the plant goes on. */
      type: "reflect";
      /** The cost per unit of demand lost at the lower limit, a number or one per good. Default 0. */
      shortageCost?: PerGood;
      /** The cost per unit scrapped at the upper limit, a number or one per good. Default 0. */
      overflowCost?: PerGood;
    };

/** One state of the economy: its demand and its costs. */
export interface Regime {
  /** The regime's name, for lookups and output. */
  name?: string;
  /** The standard deviation of demand over one unit of time, a number or one per good. */
  volatility: PerGood;
  /** The correlation matrix of the goods' demand. By default they are independent. */
  correlation?: Matrix;
  /** The discount rate per unit of time. */
  discount: number;
  /** Mean demand per unit of time, a number or one per good. Default 0. */
  demand?: PerGood;
  /** The cost and the bounds of the production rate. Each field is a number or one per good. */
  production?: {
    /** Producing at rate p costs cost * (p - target)^2 per unit of time. Default 1. */
    cost?: PerGood;
    /** The cheapest rate to produce at. By default, the demand. */
    target?: PerGood;
    /** The lowest rate. Set it to 0, or production may go negative. */
    min?: PerGood;
    /** The capacity. By default there is none. */
    max?: PerGood;
  };
  /** The cost of stock y per unit of time. A number M means M * y^2. A list gives one cost per good. */
  holding: HoldingCost | readonly HoldingCost[];
}

/** Called with a number for one good, and with a list of two numbers for two. Its parameter may be used as either. */
export type HoldingFunction = (stock: number & [number, number]) => number;

/** Polynomial pieces, in which a plan records a function. */
export interface Piecewise {
  /** The ends of the pieces: piece k spans knots k to k + 1. */
  knots: readonly number[];
  /** Each piece's polynomial, in powers of a position that runs from -1 to 1 across it. */
  coefficients: Matrix;
}

/** A cost that grows with r, the distance of stock from a target. */
interface AroundTarget {
  /** The stock at which the cost is zero. Default 0. */
  target?: PerGood;
}

/** The cost per unit of time of holding stock. */
export type HoldingCost =
  | number
  | (AroundTarget & {
      /** The cost is weight * r^2, where r is the distance of stock from the target. */
      type: "quadratic";
      /** The scale of the cost: a number, one per good, or a matrix. */
      weight: PerGood | Matrix;
    })
  | (AroundTarget & {
      /** The cost is weight * r^exponent, where r is the distance of stock from the target. */
      type: "power";
      /** The scale of the cost. */
      weight: number;
      /** The power of the distance from the target. */
      exponent: number;
    })
  | (AroundTarget & {
      /** Each unit above the target costs `excess`, and each unit below it `backlog`. */
      type: "linear";
      /** The cost per unit above the target, per unit of time. */
      excess: PerGood;
      /** The cost per unit below the target, per unit of time. */
      backlog: PerGood;
    })
  | (AroundTarget & {
      /** The cost is weight * (exp(rate * r) - 1), where r is the distance of stock from the target. */
      type: "exponential";
      /** The scale of the cost. */
      weight: number;
      /** How fast the cost steepens with the distance from the target. */
      rate: number;
    })
  | (AroundTarget & {
      /** The cost is weight * ln cosh(rate * r), where r is the distance of stock from the target. */
      type: "logcosh";
      /** The scale of the cost. */
      weight: number;
      /** How soon the cost turns from quadratic to linear. */
      rate: number;
    })
  | {
      /** The cost joins points by straight lines. */
      type: "table";
      /** Pairs of [stock, cost], by rising stock. */
      points: Matrix;
    }
  | (Piecewise & {
      /** How a plan records a cost function of one good. */
      type: "piecewise";
    })
  | {
      /** How a plan records a cost function of two goods. */
      type: "grid";
      /** The cost on an even grid over the limit. */
      values: Matrix;
    }
  | HoldingFunction;
