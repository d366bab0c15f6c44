// A labelled control with a place for its error.
import { rounded } from "../check/wording.js";
import { type Content, html } from "../report/html.js";
import { roundStep } from "../report/numbers.js";
import { create, within } from "./dom.js";

let made = 0;

function field(label: string, name: string, control: (id: string) => Content): HTMLElement {
  const id = `field-${made++}`;
  return create(html`<div class="field" data-field="${name}"><label for="${id}">${label}</label>${control(id)}
<p id="${id}-error" class="error" role="alert"></p></div>`);
}

/** Shows a message beside a control, or with none, clears it. */
export function mark(row: Element, message = ""): void {
  within(row, ".error").textContent = message;
  within(row, "input, select, textarea").setAttribute("aria-invalid", String(message !== ""));
}

export function group(title: Content, rows: HTMLElement[], open = true): HTMLElement {
  const details = create<HTMLDetailsElement>(html`<details><summary>${title}</summary></details>`);
  details.open = open;
  details.append(...rows);
  return details;
}

export function choice(
  label: string,
  name: string,
  options: readonly string[],
  chosen: number,
  onChange: (index: number) => void,
) {
  const items = options.map((option) => html`<option>${option}</option>`);
  const row = field(label, name, (id) => html`<select id="${id}" aria-describedby="${id}-error">${items}</select>`);
  const select = within<HTMLSelectElement>(row, "select");
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return row;
}

export function textField(label: string, name: string, value: string, onChange: (text: string) => void): HTMLElement {
  const control = (id: string) => html`<input id="${id}" type="text" value="${value}" aria-describedby="${id}-error">`;
  const row = field(label, name, control);
  const input = within<HTMLInputElement>(row, "input");
  input.addEventListener("change", () => onChange(input.value.trim()));
  return row;
}

/** Gives a slider round ends and about two hundred steps. With `positive`, it stops one step short of zero. */
export function setRange(row: Element, [low, high]: [number, number], positive = false): void {
  const slider = within<HTMLInputElement>(row, "[type=range]");
  const step = roundStep((high - low) / 300);
  const round = (steps: number) => rounded(steps * step, 12);
  const value = within<HTMLInputElement>(row, "[type=text]").value;
  const first = Math.ceil(low / step - 1e-9);
  Object.assign(slider, {
    step: round(1),
    min: round(positive ? Math.max(first, 1) : first),
    max: round(Math.floor(high / step + 1e-9)),
  });
  slider.value = value;
}

interface SliderSettings {
  label: string;
  /** The label with its group, for those who cannot see the group. */
  spoken: string;
  name: string;
  value: number;
  range: [number, number];
  positive?: boolean;
}

/** A slider with a box for typing any number, also one beyond the slider's ends. */
export function slider(settings: SliderSettings, onChange: (value: number) => void) {
  const { label, spoken, name, value, range, positive } = settings;
  const controls = (
    id: string,
  ) => html`<input id="${id}" type="text" autocomplete="off" aria-label="${spoken}" aria-describedby="${id}-error">
<input type="range" aria-label="${spoken}, slider" aria-describedby="${id}-error">`;
  const row = field(label, name, controls);
  const [box, track] = row.querySelectorAll("input") as unknown as [HTMLInputElement, HTMLInputElement];
  box.value = rounded(value, 6);
  setRange(row, range, positive);
  track.addEventListener("input", () => {
    box.value = track.value;
    onChange(track.valueAsNumber);
  });
  box.addEventListener("change", () => {
    const typed = box.value.trim() === "" ? Number.NaN : Number(box.value.replace("−", "-"));
    if (!Number.isFinite(typed)) return mark(row, "Write a number like 1500 or 0.25, with no thousands marks.");
    const [low, high] = [Number(track.min), Number(track.max)];
    if (typed > high) setRange(row, [Math.min(low, 0), typed + Math.abs(typed) / 2], positive);
    else if (typed < low && low < 0) setRange(row, [1.5 * typed, high]);
    track.value = String(typed);
    onChange(typed);
  });
  return row;
}
