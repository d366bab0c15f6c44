import { looksLikeModel, readModelFile } from "../continuous/files/document.js";
import { EXAMPLES } from "../continuous/model/examples.js";
import { checkModel } from "../continuous/model/problem.js";
import type { Model } from "../continuous/model/types.js";
import { MAX_FILE_BYTES } from "../files/history/limits.js";
import { checkSize } from "../files/size.js";
import { readAddress } from "../report/address.js";
import { html } from "../report/html.js";
import { STYLE } from "../report/style.js";
import type { Dropped } from "./catalog/sources.js";
import type { CatalogView } from "./catalog/view.js";
import { mark } from "./controls.js";
import { byId, create, fill } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { Results } from "./results.js";
import { Session, type Subject } from "./session.js";

const FIRST_EXAMPLE = "heat-pumps";

const shared = new CSSStyleSheet();
shared.replaceSync(`@layer shared { ${STYLE} }`);
document.adoptedStyleSheets = [shared];

const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

function complain(error: unknown): void {
  byId("source-error").textContent = messageOf(error);
}

const session = new Session(new Results(complain));
let catalogView: Promise<CatalogView> | undefined;
const examples = byId<HTMLSelectElement>("example");
const picker = byId<HTMLInputElement>("file");

function open(subject: Subject, example = ""): void {
  session.open(subject);
  document.body.classList.remove("catalog");
  // A fitted series may yet get an items file, but a model has nothing to do with earlier files.
  if (!subject.sales) catalogView?.then((view) => view.forget());
  examples.value = example;
  byId("sales").hidden = !subject.sales;
  complain("");
}

/** Runs `work`, and shows any refusal under the header. */
async function guarded(work: () => void | Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    complain(error);
  }
}

const openExample = (name: string) => open({ model: EXAMPLES[name] as Model }, name);

function openAddress(): void {
  const address = readAddress(location.hash);
  if (!address) return;
  const { model, inventory, regime, good } = address;
  const spelling = (each: unknown) => JSON.stringify(checkModel(each).model);
  const given = spelling(model);
  const example = Object.keys(EXAMPLES).find((name) => spelling(EXAMPLES[name]) === given);
  open({ model, inventory, regime, good }, example);
}

function isModelFile(name: string, bytes: Uint8Array): boolean {
  return !/\.(csv|tsv|xlsx?)$/i.test(name) && looksLikeModel(name, new TextDecoder().decode(bytes.subarray(0, 65_536)));
}

/** The spreadsheet reader is large, so it is not run until it is needed. */
function catalog(): Promise<CatalogView> {
  catalogView ??= import("./catalog/view.js").then(
    (view) => new view.CatalogView((file) => guarded(() => fitSeries(file))),
  );
  return catalogView;
}

function showCatalog(): void {
  document.body.classList.add("catalog");
  examples.value = "";
  complain("");
}

async function openFiles(chosen: File[]): Promise<void> {
  for (const { size, name } of chosen) checkSize(size, MAX_FILE_BYTES, name, "Use a smaller file.");
  const files = await Promise.all(
    chosen.map(async (each) => ({ name: each.name, file: new Uint8Array(await each.arrayBuffer()) })),
  );
  const [first] = files;
  if (!first) return;
  const model = files.find(({ name, file }) => isModelFile(name, file));
  if (model && files.length > 1) throw new Error(`${model.name} is a model. Open it by itself.`);
  if (model) return open({ model: readModelFile(model.file, model.name).model });
  if ((await catalog()).add(files, false)) showCatalog();
  else await fitSeries(first);
}

async function fitSeries({ name, file }: Dropped): Promise<void> {
  const { salesPanel } = await import("./sales-panel.js");
  const panel = salesPanel(name, file, (fitted) => {
    if (fitted)
      guarded(() => open({ ...fitted, model: { name: name.slice(0, 200), ...fitted.model }, inventory: [0] }));
    else byId("outdated").hidden = false;
  });
  const schedule = create(html`<button id="as-catalog" type="button">Schedule it as a catalogue</button>`);
  schedule.addEventListener("click", async () => (await catalog()).add([{ name, file }], true) && showCatalog());
  document.body.classList.remove("catalog");
  byId("sales").replaceChildren(schedule, ...panel.parts);
  byId("sales").hidden = false;
  panel.fit();
}

fill(examples, [
  html`<option value="" hidden>Models</option>`,
  Object.keys(EXAMPLES).map((name) => html`<option value="${name}">Example: ${name}</option>`),
]);
examples.addEventListener("change", () => guarded(() => openExample(examples.value)));
// An edited example is a model of the user's own, and choosing the example again restores it.
byId("parameters").addEventListener("input", () => {
  examples.value = "";
});
byId("example-catalog").addEventListener("click", () =>
  guarded(async () => {
    (await catalog()).openExample();
    showCatalog();
  }),
);
byId("open").addEventListener("click", () => picker.click());
picker.addEventListener("change", async () => {
  await guarded(() => openFiles([...(picker.files ?? [])]));
  // So that choosing the same file again, after mending it, counts as a change.
  picker.value = "";
});
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const files = [...event.dataTransfer.files];
    if (type === "drop") guarded(() => openFiles(files));
  });
}
byId("apply").addEventListener("click", () => {
  try {
    open({ model: readModelFile(byId<HTMLTextAreaElement>("model-text").value, "The text").model });
    mark(byId("editor"));
  } catch (error) {
    mark(byId("editor"), messageOf(error));
  }
});
addEventListener("hashchange", () => guarded(openAddress));
offerDownloads(() => session.study, complain);

try {
  openAddress();
  if (!session.study) openExample(FIRST_EXAMPLE);
} catch (error) {
  guarded(() => openExample(FIRST_EXAMPLE));
  complain(error);
}
