import { pick } from "../../collections.js";
import { fieldError } from "../../errors.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { describeSales } from "../../job/summary.js";
import { type CatalogReportOptions, catalogReport } from "../../report/catalog-report.js";
import type { OutputFlags } from "../flags.js";
import { FIT_FLAGS } from "../history/flags.js";
import { write } from "../output.js";
import type { FileFlags, ItemFlags } from "../schedule/flags.js";
import { readSalesFile, readTableFiles } from "../schedule/input.js";
import { scheduleOptions } from "../schedule/options.js";

type Flags = ItemFlags & FileFlags & CatalogReadOptions & OutputFlags & CatalogReportOptions;

const OF_A_MODEL = ["chart", "good", "paths", "regime", "tolerance", "maxWork", "safetyStock", "base"];

export async function runCatalogReport(file: string, flags: Flags): Promise<void> {
  const stray = [...OF_A_MODEL, ...Object.keys(FIT_FLAGS)].find((name) => name in flags);
  if (stray) {
    const fault = "does not apply to a catalogue. For a model fitted to one series, write --history before the file.";
    throw fieldError("invalid-value", stray, fault);
  }
  const catalog = await readSalesFile(file, flags);
  const options = { defaults: scheduleOptions(flags, catalog), ...pick(flags, "title", "charts", "rows") };
  const inputs = await readTableFiles(catalog, flags);
  await write(flags.out, catalogReport(inputs, options, describeSales(inputs.history)));
}
