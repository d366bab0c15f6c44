import { type Content, html } from "../report/html.js";

export const byId = <Kind extends HTMLElement = HTMLElement>(id: string) => document.getElementById(id) as Kind;

/** The one place where markup enters the page; `html` has escaped all text in it. */
export function fill(element: Element, content: Content): void {
  element.innerHTML = html`${content}`.markup;
}

export function create<Kind extends HTMLElement = HTMLElement>(content: Content): Kind {
  const holder = document.createElement("div");
  fill(holder, content);
  return holder.firstElementChild as Kind;
}

export const within = <Kind extends HTMLElement = HTMLElement>(parent: Element, selector: string) =>
  parent.querySelector(selector) as Kind;
