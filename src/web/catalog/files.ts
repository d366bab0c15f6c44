// The catalogue's files: what each holds, how the sales are read, and their joining.

import { attempt, PlannerError } from "../../errors.js";
import type { Catalog } from "../../files/history/catalog.js";
import { exampleCatalog } from "../../job/example.js";
import { type Inputs, joinTables, readSales } from "../../job/inputs.js";
import { itemCount } from "../../planning/words.js";
import type { Steps } from "../../steps.js";
import { choice, group } from "../controls.js";
import { byId } from "../dom.js";
import { forPage, readingQuestions } from "../questions.js";
import { addSources, type Dropped, ROLES, type Role, type Source } from "./sources.js";

/** The page holds every item's schedule at once. */
const MAX_PAGE_ITEMS = 20_000;
/** Fewer columns of numbers than this are more likely measures of one series than items. */
const FEW_COLUMNS = 4;
const QUICK_BYTES = 2 ** 19;

export interface Reading {
  sales: Source;
  inputs: Inputs;
  /** Which files were used, and as what. */
  roles: string;
}

export class CatalogFiles {
  #sources: Source[] = [];
  #isExample = false;
  #read: { source: Source; catalog: Catalog } | undefined;
  questions = this.#ask();

  /** `onChange` is called when an answer or a file's role changes. */
  constructor(readonly onChange: () => void) {}

  get sales(): Source | undefined {
    return this.#sources.find(({ role }) => role === "sales");
  }

  forget(): void {
    [this.#sources, this.#read] = [[], undefined];
  }

  add(files: readonly Dropped[]): void {
    const earlier = this.sales;
    this.#sources = addSources(this.#isExample ? [] : this.#sources, files);
    this.#isExample = false;
    if (this.sales !== earlier) this.questions = this.#ask();
    const roles = Object.keys(ROLES) as Role[];
    const rows = this.#sources.map((source, k) => {
      const label = source.sheet ? `${source.name}, sheet ${source.sheet}` : source.name;
      return choice(label, `source-${k}`, Object.values(ROLES), roles.indexOf(source.role), (index) => {
        for (const other of this.#sources) if (other.role === roles[index]) other.role = "unused";
        source.role = roles[index] as Role;
        for (const [at, select] of byId("sources").querySelectorAll("select").entries())
          select.selectedIndex = roles.indexOf(this.#sources[at]?.role as Role);
        this.onChange();
      });
    });
    byId("sources").replaceChildren(...rows);
  }

  addExample(): void {
    this.forget();
    this.add(Object.entries(exampleCatalog()).map(([name, text]) => ({ name, file: new TextEncoder().encode(text) })));
    this.#isExample = true;
  }

  /** Whether there is only a sales file, which does not look like a catalogue's. */
  isOneSeries(): boolean {
    const { sales } = this;
    if (this.#sources.some(({ role }) => role !== "sales" && role !== "unused")) return false;
    // A large file is read later, once the progress bar is showing.
    if (sales?.isKeyed && sales.file.length > QUICK_BYTES) return false;
    const catalog = sales && attempt(() => this.#catalogOf(sales));
    if (!catalog || catalog instanceof PlannerError) return !sales?.isKeyed;
    const isByColumn = catalog.warnings.some(({ code }) => code === "columns-as-items");
    return catalog.items.length + catalog.refused.length < (isByColumn ? FEW_COLUMNS : 2);
  }

  *read(): Steps<Reading> {
    const { sales } = this;
    if (!sales)
      throw new PlannerError("missing-field", "sales", "Add a sales file, or say below which file holds the sales.");
    const catalog = this.#catalogOf(sales);
    if (catalog.items.length > MAX_PAGE_ITEMS) {
      const message = `The file has ${itemCount(catalog.items.length)}, and the page takes at most ${itemCount(MAX_PAGE_ITEMS)}. Keep only some rows, or use the schedule command.`;
      throw new PlannerError("too-large", "where", message);
    }
    yield [0, 1];
    const used = this.#sources.filter((source) => source !== sales && source.role !== "unused");
    const tables = Object.fromEntries(used.map(({ role, file, sheet }) => [role, { file, sheet }]));
    const inputs = joinTables(catalog, tables, this.questions.options(), forPage);
    yield [0, 1];
    for (const { name, role, sheet } of this.#sources) {
      const message = `${name} is not used. Under "Files and assumptions", say what it holds.`;
      if (role === "unused" && !sheet) inputs.warnings.push({ code: "unused-file", message });
    }
    const roles = this.#sources.map(({ name, sheet, role }) => `${sheet ? `sheet ${sheet}` : name} (${ROLES[role]})`);
    return { sales, inputs, roles: this.#isExample ? "The data is generated." : `From ${roles.join(", ")}.` };
  }

  #catalogOf(source: Source): Catalog {
    if (this.#read?.source !== source)
      this.#read = { source, catalog: readSales(source.file, { ...this.questions.options(), sheet: source.sheet }) };
    return this.#read.catalog;
  }

  #ask() {
    const questions = readingQuestions(["itemColumn"], ["sheet"], () => {
      this.#read = undefined;
      this.onChange();
    });
    byId("reading").replaceChildren(group("Reading the sales", [...questions.rows.values()], false));
    return questions;
  }
}
