// What a heading says about its column.
import { quoted } from "../../check/wording.js";
import { comparable } from "./table.js";

type Named = { name: string };

/** A heading as lower-case words: "lead_time (days)" and "LeadTimeDays" are both "lead time days". */
export const wordsOf = (heading: string) =>
  comparable(heading.replace(/(?<=[a-z])(?=[A-Z])/g, " "))
    .replace(/[^\p{L}\p{N}#%]+/gu, " ")
    .trim();

/** Whether the heading's words match any of these. */
export function says({ name }: Named, ...patterns: RegExp[]): boolean {
  const words = wordsOf(name);
  return patterns.some((pattern) => pattern.test(words));
}

/** The first column that matches the earliest pattern. */
const surest = <Column extends Named>(columns: Column[], patterns: RegExp[]): Column | undefined =>
  patterns.flatMap((pattern) => columns.filter((column) => says(column, pattern)))[0];

export function quotedNames(named: Named[], most?: number): string {
  const names = named.map(({ name }) => name);
  return quoted(names, most);
}

const CALENDAR = {
  year: /^(fiscal |calendar |financial )?(years?|yr|fy|jahr|geschäftsjahr|année|año|anno|ano|jaar|år)\b/,
  quarter: /^(fiscal )?(quarter|qtr|quartal|trimestre)\b/,
  month: /^(fiscal |calendar )?(month|monat|mois|mes|mese|maand)\b/,
  week: /^(iso |calendar |fiscal )?(week|wk|woche|kw|semaine|semana)\b/,
  day: /^(day|weekday|tag|jour|día|dia|dag)\b/,
  period: /^(fiscal |posting |accounting )?(year )?(period|periode|période|buchungsperiode)\b/,
  date: /\b(date|datum|fecha|timestamp|datetime|yyyymm|yyyymmdd)\b|^(t|ds|time)\b/,
};
export type CalendarPart = keyof typeof CALENDAR;

const QUANTITY = /\b(sales|demand|quantity|qty|units|orders|volume|total|sold|amount)\b/;
export const isCalled = (column: Named, part: CalendarPart) => says(column, CALENDAR[part]) && !says(column, QUANTITY);
export const isCalendar = (column: Named) =>
  Object.keys(CALENDAR).some((part) => isCalled(column, part as CalendarPart));

export const UNITS_SOLD = /\b(quantity|qty|units|pieces|pcs|menge|quantité|cantidad)(\b| |$)/;
export const MONEY =
  /\b(price|cost|revenue|value|amount|total|discount|tax|vat|margin|profit|preis|umsatz|prix|usd|eur|gbp)\b/;
/** Words that name a measure, so that the column is not a product's. */
export const MEASURE =
  /\b(sales|demand|orders?|volume|sold|actuals?|forecast|budget|plan|target|stock|inventory|returns?|promo\w*|rate|index|temp\w*|column \d+)\b/;

export const ROW_NUMBER = /^(column \d+|unnamed.*|[#inx]|obs\w*|row\w*|line)$|\b(id|idx|index|no|nr|number|invoice)\b/;
export const IDENTIFIER =
  /.(#|nummer)$|. (no|nr|num|number|id|code|ref|reference)$|^(receipt|invoice|ticket|transaction|document|voucher|beleg|reference|ref|barcode|zip|postcode)$/;

export const DOCUMENT =
  /\b(order|invoice|receipt|ticket|transaction|document|doc|voucher|po|so|customer|account|line|id|code|ref\w*|\w*beleg\w*|barcode|zip|postcode)\b/;

const THING = "(item|product|part|article|artikel|material|produkt|produit|producto|articulo|artículo|variant|model)";
const CODE = "(code|no|nr|num|number|nummer|id|key|ref|reference|#)";
/** The surest first: where a file has both, a code is a better key than a name. */
const ITEM_HEADINGS = [
  new RegExp(
    `^(${THING} )?sku( ${CODE})?$|^(${THING}|stock) ?${CODE}$|^(material|matnr|unique id|internal reference|default code)$`,
  ),
  new RegExp(`^${THING}s?$|^(ean|upc|gtin|asin|code)$`),
  new RegExp(`^${THING} ?(name|description|title)$|^series( id)?$`),
];

export const isItemColumn = (column: Named) => says(column, ...ITEM_HEADINGS);
export const itemColumnOf = <Column extends Named>(columns: Column[]) => surest(columns, ITEM_HEADINGS);

const DESCRIPTION_HEADINGS = [
  new RegExp(
    `^((${THING}|sku|short) ?)?(description|descr?|bezeichnung|beschreibung|kurztext|désignation|descripción)$`,
  ),
  new RegExp(`^((${THING}|sku) ?)?(name|title)$`),
  new RegExp(`^${THING}$`),
];

/** Among columns that are no key. It only labels the item, and no quantity depends on it. */
export function descriptionColumnOf<Column extends Named & { kind: string }>(columns: Column[]): Column | undefined {
  const texts = columns.filter(({ kind }) => kind === "text");
  return surest(texts, DESCRIPTION_HEADINGS);
}

export const SITE = new RegExp(
  `^(site|location|plant|warehouse|store|branch|depot|dc|werk|lager|standort)( ?(${CODE}|name))?$`,
);
export const UNIT =
  /^((base|sales|order) )?(uom|uo m|u m|um|units?|pack(aging)?|units? of measure(ment)?|unit name|einheit|me|unité|unidad)$/;
export const STOCK_OUT = /^(is |was )?(stock ?outs?|stocked out|out of stock|oos|sold out)( flag| indicator)?$/;
export const IN_STOCK = /^(is |was )?(in ?stock|available|availability)( flag| indicator)?$/;
/** Rows that differ under such a heading are different accounts of the same items. */
export const SCENARIO = /\b(scenario|version|measure|metric|key figure|frequency)\b/;
export const SCENARIO_LABEL = /^(actuals?|history|forecasts?|budget|plan(ned)?|ist)$/i;
export const NOT_AN_ITEM =
  /\b(customer|client|kunde|notes?|comments?|remarks?|currency|promo\w*|holiday|channel|status)\b|^(type|kind)$/;
