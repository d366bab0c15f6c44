// Chosen so that the costliest file within them is read under a 256 MB heap.
export const MAX_JSON_BYTES = 64 * 2 ** 20;
/** The YAML parser keeps some hundred bytes for each one that it reads. */
export const MAX_YAML_BYTES = 2 ** 18;
export const MAX_DEPTH = 32;
export const MAX_NUMBERS = 4_000_000;
/** Lists, objects, keys, texts and escapes together, with YAML aliases written out. */
export const MAX_PARTS = 500_000;

export const TOO_LARGE_FIX = "Split the goods up, or keep the model instead of its plan.";
