export const MAX_FILE_BYTES = 400 * 2 ** 20;
/** An xlsx file is a zip. These bound a sheet once unpacked, which is never held whole, and its text, which is. */
export const MAX_SHEET_BYTES = 512 * 2 ** 20;
export const MAX_STRINGS_BYTES = 128 * 2 ** 20;
/** Lines of a file, or values of a wide sheet. */
export const MAX_LINES = 12_000_000;
export const MAX_FILE_ITEMS = 250_000;
/** Periods of all the items of a catalogue together. */
export const MAX_CATALOG_VALUES = 30_000_000;
/** Rows of an items file or a dated table, which are held whole. */
export const MAX_SIDE_ROWS = 1_000_000;
export const MAX_SIDE_CELLS = 20 * MAX_SIDE_ROWS;
export const MAX_COLUMNS = 20_000;
export const MAX_LINE_LENGTH = 2 ** 20;
/** Rows that may stand above a table's headings. */
export const TITLE_ROWS = 30;
export const TOO_LARGE_FIX = "Export totals per week or month, or fewer items at a time.";
