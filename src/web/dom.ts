import { type Content, html } from "../report/html.js";

export const byId = <Kind extends HTMLElement = HTMLElement>(id: string) => document.getElementById(id) as Kind;

/** The one place where markup enters the page; `html` has escaped all text in it. */
export function fill(element: Element, content: Content): Element {
  element.innerHTML = html`${content}`.markup;
  return element;
}

const holderOf = (content: Content) => fill(document.createElement("div"), content);

export const create = <Kind extends HTMLElement = HTMLElement>(content: Content) =>
  holderOf(content).firstElementChild as Kind;

/**
 * Gives `parent` these children, keeping whatever is already there and equal. Most text is the same after a
 * slider's move, and laying it out again would cost more than solving the model.
 */
function patch(parent: Element, children: readonly Node[]): void {
  const old = [...parent.childNodes];
  children.forEach((fresh, index) => {
    const kept = old[index];
    if (kept?.isEqualNode(fresh)) return;
    if (kept instanceof Element && kept.cloneNode().isEqualNode(fresh.cloneNode())) patch(kept, [...fresh.childNodes]);
    else if (kept) kept.replaceWith(fresh);
    else parent.append(fresh);
  });
  for (const extra of old.slice(children.length)) extra.remove();
}

const filledWith = new WeakMap<Element, string>();

/** As `fill`, for content that changes a little or not at all from one call to the next. */
export function refill(element: Element, content: Content): void {
  const { markup } = html`${content}`;
  if (filledWith.get(element) === markup) return;
  filledWith.set(element, markup);
  patch(element, [...holderOf(content).childNodes]);
}

export const within = <Kind extends HTMLElement = HTMLElement>(parent: Element, selector: string) =>
  parent.querySelector(selector) as Kind;
