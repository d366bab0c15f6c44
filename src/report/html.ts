/** Markup that is safe to insert. Only `html` and the chart library make it. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | false | null | undefined | readonly Content[];

/** Controls and half characters are not allowed in XML, and direction marks would reorder the text around a name. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

export const legible = (text: string) => text.replace(UNPRINTABLE, (mark) => (/\s/.test(mark) ? " " : "\ufffd"));

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "string") return legible(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return content ? content.map(markupOf).join("") : "";
}

/** A template in which every inserted string stays text. */
export function html(fixed: TemplateStringsArray, ...inserted: Content[]): Html {
  return new Html(fixed.map((part, index) => part + markupOf(inserted[index])).join(""));
}

/** The first cell of each row heads it. The box around it scrolls, by keyboard too, where the table is too wide. */
export function table(label: string, header: readonly Content[], rows: readonly (readonly Content[])[]): Html {
  const row = ([first, ...rest]: readonly Content[]) =>
    html`<tr><th scope="row">${first}</th>${rest.map((cell) => html`<td>${cell ?? "–"}</td>`)}</tr>`;
  return html`<div class="scroll" role="group" tabindex="0" aria-label="${label}"><table>
<thead><tr>${header.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(row)}</tbody></table></div>`;
}

export type Column<Row> = readonly [heading: string, cell: (row: Row, index: number) => Content];

/** A table given column by column, without the columns that have nothing to show. */
export function tableOf<Row>(label: string, rows: readonly Row[], columns: readonly Column<Row>[]): Html {
  const filled = columns
    .map(([heading, cell]) => ({ heading, cells: rows.map(cell) }))
    .filter(({ cells }) => cells.some(Boolean));
  const body = rows.map((_, index) => filled.map(({ cells }) => cells[index] || undefined));
  const header = filled.map(({ heading }) => heading);
  return table(label, header, body);
}
