// What `scheduleCatalog` costs against two tuned peers, on generated panels or on the sales files in the folder PANELS.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readCatalog } from "../../dist/history.js";
import { scheduleCatalog } from "../../dist/schedule.js";
import { generate, KINDS, mean, monthly, times } from "../../test/demand/generate.js";
import { isFeasible, runPeriod } from "../../test/schedule/support.js";
import { orderUpTo, PEERS, settingsFor } from "../peers/order-up-to.mjs";

const WALKED = 28;
/** The first periods of the walk only wash out the opening stock. */
const SCORED = 24;
const LEAST_HISTORY = 12;
const CYCLES = { hour: 24, day: 7, weekday: 5, week: 52, month: 12, quarter: 4 };
const GENERATED = { items: 40, periods: 84 };

/** The plants of docs/performance.md, sized by an item's demand before the walk. Holding costs 1. */
const PLANTS = {
  stock: () => ({ backlogCost: 9 }),
  lead: () => ({ backlogCost: 19, leadTime: 2 }),
  "set-up": ({ usual }) => ({ backlogCost: 9, leadTime: 1, setupCost: 4.5 * usual }),
  capacity: ({ usual, roundUp }) => ({ shortageCost: 19, maxBacklog: 0, capacity: roundUp(1.2 * usual) }),
  smooth: ({ usual, deviation }) => ({ backlogCost: 9, normalProduction: usual, productionCost: 1 / deviation }),
  lost: () => ({ shortageCost: 5, maxBacklog: 0, leadTime: 2 }),
};

const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));
const cycleOf = ({ period }) => CYCLES[period] ?? 1;
const cut = ({ values, dates, period }, end) => ({ values: values.slice(0, end), dates: dates?.slice(0, end), period });
/** All that a policy may know at a step of the walk. */
const knownAt = (history, step) => cut(history, step - WALKED);
const lastCycle = (history) => knownAt(history, 0).values.slice(-Math.max(cycleOf(history), LEAST_HISTORY));

/** An unknown period has no cost, and constant demand gives a plant no scale. */
const canWalk = ({ history }) =>
  history.values.length >= WALKED + LEAST_HISTORY &&
  !history.values.includes(null) &&
  new Set(lastCycle(history)).size > 1;

function panelOf(name, candidates, refused = 0) {
  const items = candidates.filter(canWalk);
  const needs = `${WALKED + LEAST_HISTORY} periods, none unknown, and demand that varies before the last ${WALKED}`;
  if (items.length === 0) throw new Error(`${name} has no item that can be walked. An item needs ${needs}.`);
  return { name, items, leftOut: refused + candidates.length - items.length };
}

function generatedPanel(kind) {
  const item = (id) => ({ id, history: monthly(generate(kind, GENERATED.periods, `costs ${id}`).map(Math.round)) });
  return panelOf(`generated ${kind}`, times(GENERATED.items, item));
}

function readPanel(folder, name) {
  const bytes = readFileSync(join(folder, name));
  const read = (options) => {
    try {
      return readCatalog(bytes, options);
    } catch (cause) {
      throw new Error(`${name} cannot be read as sales: ${cause.message}`, { cause });
    }
  };
  const { items: padded, refused, warnings } = read({});
  for (const { message } of warnings) console.error(`${name}: ${message}`);
  // The reader pads an item that ends early with zeros. Read as unknown, the padding shows where its own rows end.
  const unpadded = new Map(read({ gaps: "unknown" }).items.map(({ id, history }) => [id, history.values]));
  const items = padded.map(({ id, history }) => {
    const padding = unpadded.get(id).toReversed().findIndex(Number.isFinite);
    return { id, history: cut(history, history.values.length - padding) };
  });
  return panelOf(name, items, refused.length);
}

export function readPanels(folder) {
  const names = readdirSync(folder).filter((name) => /\.(csv|xlsx)$/i.test(name));
  if (names.length === 0) throw new Error(`PANELS names ${folder}, which holds no .csv or .xlsx file.`);
  return names.sort().map((name) => readPanel(folder, name));
}

/** An item in a plant, with a period's usual demand in stock and in each open order. */
function openAccount({ id, history }, plantOf) {
  const recent = lastCycle(history);
  const usual = mean(recent);
  const deviation = Math.sqrt(mean(recent.map((value) => (value - usual) ** 2)));
  const isWhole = knownAt(history, 0).values.every(Number.isInteger);
  const plant = { holdingCost: 1, ...plantOf({ usual, deviation, roundUp: isWhole ? Math.ceil : Number }) };
  if (isWhole) plant.multiple = 1;
  const inventory = isWhole ? Math.round(usual) : usual;
  const onOrder = times(plant.leadTime ?? 0, () => inventory);
  return { id, plant, inventory, onOrder, demand: history.values.slice(-WALKED), meanDemand: mean(history.values) };
}

/** The ledger of every policy: each item's cost per scored period over its mean demand, summed. */
export function walk(accounts, decide) {
  const states = accounts.map(({ plant, inventory, onOrder }) => ({ plant, inventory, onOrder: [...onOrder] }));
  let total = 0;
  for (let step = 0; step < WALKED; step++) {
    const quantities = decide(states, step);
    states.forEach((state, i) => {
      const { id, plant, demand, meanDemand } = accounts[i];
      const quantity = quantities[i];
      if (!isFeasible(plant, quantity, plant.capacity)) throw new Error(`The plant cannot make ${quantity} of ${id}.`);
      state.onOrder.push(quantity);
      const { cost, stock } = runPeriod(plant, state.inventory + state.onOrder.shift(), quantity, demand[step]);
      state.inventory = stock;
      if (step >= WALKED - SCORED) total += cost / meanDemand;
    });
  }
  return total / SCORED;
}

/** Items that end on different dates are planned apart, since one's past could be another's future. */
function ourCost(items, plantOf) {
  const endOf = ({ history }) => history.dates?.at(-1) ?? history.values.length;
  let total = 0;
  for (const end of new Set(items.map(endOf))) {
    const group = items.filter((item) => endOf(item) === end);
    const accounts = group.map((item) => openAccount(item, plantOf));
    total += walk(accounts, (states, step) => {
      const known = states.map(({ plant, ...stock }, i) => {
        return { id: group[i].id, history: knownAt(group[i].history, step), ...plant, ...stock };
      });
      return scheduleCatalog(known, { horizon: 1 }).items.map(({ id, quantity, error }) => {
        if (error) throw new Error(`${id} was not scheduled: ${error.message}`);
        return quantity;
      });
    });
  }
  return total;
}

/** A forecast for each step of the walk, made anew from the periods before it. */
export const forecastsOf = (history, forecast) =>
  times(WALKED, (step) => forecast(knownAt(history, step).values, cycleOf(history)));

/** The least cost, with hindsight, over a peer's candidate forecasts and the settings of its rule. */
function peerCost(accounts, candidates) {
  let least = Infinity;
  for (const forecasts of candidates) {
    for (const settings of settingsFor(accounts[0].plant)) {
      const decide = (states, step) => states.map((state, i) => orderUpTo(state, forecasts[i][step], settings));
      least = Math.min(least, walk(accounts, decide));
    }
  }
  return least;
}

/** For each plant, our cost and each peer's. */
export function compare({ name, items }) {
  const forecastAll = (forecast) => items.map(({ history }) => forecastsOf(history, forecast));
  const candidates = Object.values(PEERS).map((forecasts) => forecasts.map(forecastAll));
  return Object.entries(PLANTS).map(([plant, plantOf]) => {
    const accounts = items.map((item) => openAccount(item, plantOf));
    const ours = ourCost(items, plantOf);
    const peers = candidates.map((own) => peerCost(accounts, own));
    const ratio = ours / Math.min(...peers);
    if (!(ratio > 0 && ratio < Infinity))
      throw new Error(`${name}, ${plant}: costs of ${[ours, ...peers]} give no ratio.`);
    return { plant, ours, peers, ratio };
  });
}

function row(work, cells) {
  const peers = Object.keys(PEERS).filter((_, k) => cells.some((cell) => cell.peers[k] === Math.min(...cell.peers)));
  const ratio = geometricMean(cells.map((cell) => cell.ratio));
  const peer = peers.length === 1 ? peers[0] : `the cheaper of ${peers.join(" and ")}`;
  return { work, ours: `${ratio.toFixed(3)} of the cost`, peer };
}

export default function costs() {
  const folder = process.env.PANELS;
  const panels = folder ? readPanels(folder) : Object.keys(KINDS).map(generatedPanel);
  const rows = [];
  const all = [];
  for (const panel of panels) {
    const cells = compare(panel);
    const worst = cells.reduce((most, cell) => (cell.ratio > most.ratio ? cell : most));
    const leftOut = panel.leftOut ? `, without ${panel.leftOut} that cannot be walked` : "";
    rows.push(row(`${panel.name}: ${panel.items.length} items${leftOut}`, cells));
    rows.push(row(`${panel.name}: its worst plant, ${worst.plant}`, [worst]));
    all.push(...cells);
  }
  for (const plant of Object.keys(PLANTS)) {
    const cells = all.filter((cell) => cell.plant === plant);
    rows.push(row(`all panels: the ${plant} plant`, cells));
  }
  return [...rows, row("all panels and plants", all)];
}
