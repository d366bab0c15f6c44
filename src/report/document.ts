import { type Content, Html, html } from "./html.js";
import { REPORT_STYLE, STYLE } from "./style.js";

/** A page that needs nothing else, and whose policy forbids it to run or fetch anything. */
export function reportDocument(title: string, subtitle: Content, sections: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(STYLE + REPORT_STYLE)}</style>
</head>
<body>
<main>
<header><h1>${title}</h1>${subtitle && html`<p>${subtitle}</p>`}</header>
${sections}
</main>
</body>
</html>
`.markup;
}

/** Nothing, if there is nothing to put under the heading. */
export function section(heading: string, ...parts: Content[]): Content {
  return parts.some(Boolean) && html`<section><h2>${heading}</h2>\n${parts}</section>\n`;
}

export const figureGrid = (...figures: Content[]): Content =>
  figures.some(Boolean) && html`<div class="figures">${figures}</div>`;

/** A list in small print under its title, or nothing if it is empty. */
export function noteList(title: string, notes: readonly string[]): Content {
  const items = notes.map((note) => html`<li>${note}</li>`);
  return items.length > 0 && html`<div class="note"><strong>${title}</strong><ul class="note">${items}</ul></div>`;
}
