export { createFilter, loadFilter, type RegimeFilter } from "./filter.js";
export type { Pattern } from "./pattern.js";
export type { FilterParameters, SavedFilter } from "./state.js";
