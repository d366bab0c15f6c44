export const MAX_GOODS = 1_000_000;
/** Goods that a list with one entry per good may cover. */
export const MAX_LISTED_GOODS = 10_000;
/** Rows of a correlation or weight matrix. */
export const MAX_MATRIX_GOODS = 1000;
/** Points of a cost table, and pieces of a sampled function. */
export const MAX_COST_PIECES = 2000;
export const MAX_GRID_POINTS = 1025;
