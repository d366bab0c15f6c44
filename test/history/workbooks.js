import { utils, write } from "@e965/xlsx";

/** The bytes of an xlsx file with these sheets, each a list of rows. */
export function workbook(sheets, properties = {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  book.Workbook = { WBProps: properties };
  return new Uint8Array(write(book, { type: "array", bookType: "xlsx", compression: true }));
}
