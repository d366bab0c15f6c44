import { FONT } from "./figure.js";
import { BLUE, INK, MUTED, ORANGE, VERMILION } from "./palette.js";

/** The look that the report and the live page share. */
export const STYLE = `
:root { --ink: ${INK}; --muted: ${MUTED}; --accent: ${BLUE}; --alert: ${VERMILION}; --rule: #dde2e7; color-scheme: light; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; color: var(--ink); background: #fff; font: 16px/1.5 ${FONT}; overflow-wrap: break-word;
  -webkit-text-size-adjust: 100%; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
h1, h2, h3, p, ul, figure { margin: 0; }
h2 { font-size: 1.3rem; font-weight: 600; }
h3 { font-size: 1rem; font-weight: 600; }
strong { font-weight: 600; }
.headline { font-size: clamp(1.55rem, 4.5vw, 2.25rem); line-height: 1.2; font-weight: 600; letter-spacing: -0.01em; }
.lede { margin-top: 0.6rem; font-size: 1.06rem; }
.lede strong { white-space: nowrap; }
.note, figcaption { color: var(--muted); font-size: 0.85rem; line-height: 1.4; }
.warnings, .orderings, .legend { padding: 0; list-style: none; }
.warnings li { padding: 0.65rem 1rem; border-left: 3px solid ${ORANGE}; background: #fdf6e7; font-size: 0.93rem; }
.warnings li + li, .orderings li + li { margin-top: 0.5rem; }
.orderings li { padding-left: 1.6rem; text-indent: -1.6rem; }
.orderings li::before { content: "✓"; display: inline-block; width: 1.3rem; text-indent: 0; color: var(--accent); }
.orderings .fails::before { content: "✗"; color: var(--alert); }
.scroll { overflow-x: auto; background:
  linear-gradient(to left, #fff 40%, #fff0) right / 48px 100% no-repeat local,
  linear-gradient(to left, #0002, #0000) right / 14px 100% no-repeat scroll; }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.4rem 0 0.4rem 0.9rem; border-bottom: 1px solid var(--rule); text-align: right; }
td { white-space: nowrap; }
.prose { display: block; text-align: left; white-space: normal; }
td:last-child .prose { min-width: 11rem; }
.kind { display: inline-block; }
.kind::first-letter { text-transform: uppercase; }
th:first-child { padding-left: 0; text-align: left; }
tbody th { min-width: 7.5rem; max-width: 18rem; font-weight: 400; }
thead th { color: var(--muted); font-size: 0.8rem; font-weight: 600; line-height: 1.25; vertical-align: bottom; }
.figures { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0 2rem; }
figure { display: grid; grid-row: span 4; grid-template: subgrid / minmax(0, 1fr); padding-bottom: 1.5rem; }
figure.wide { grid-column: 1 / -1; }
figcaption { margin-top: 0.35rem; }
.legend { display: flex; flex-wrap: wrap; align-content: start; gap: 0.1rem 0.9rem; margin: 0.25rem 0 0.4rem;
  color: var(--muted); font-size: 0.8rem; }
.swatch { margin-right: 0.35rem; vertical-align: -1px; }
.plot { display: block; width: 100%; height: auto; overflow: visible; }
.tiles { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0.5rem 2rem; }
.narrow { display: none; }
@media screen and (max-width: 640px) {
  .figures, .tiles { grid-template-columns: minmax(0, 1fr); }
  .roomy { display: none; }
  .narrow { display: block; }
}`;

export const REPORT_STYLE = `
main { max-width: 960px; margin: 0 auto; padding: 3rem 24px 4rem; }
header { margin-bottom: 1.75rem; color: var(--muted); }
h1 { color: var(--accent); font-size: 1rem; font-weight: 600; }
section > * + * { margin-top: 1.25rem; }
section + section { margin-top: 1.5rem; padding-top: 1.75rem; border-top: 1px solid var(--ink); }
section:not(:has(> .figures:last-child)) + section { margin-top: 2.75rem; }
h2 + p { margin-top: 0.5rem; }
section > .figures { margin-top: 1.75rem; }
section > p, .orderings { max-width: 50rem; }
article { break-inside: avoid; padding-top: 1rem; border-top: 1px solid var(--rule); }
article > * + * { margin-top: 0.5rem; }
article figure { padding-bottom: 0; }
article figure h3 { font-size: 0.9rem; }
ul.note { padding-left: 1.2rem; }
.paired tbody tr:nth-child(odd) > * { padding-bottom: 0; border: 0; }
.paired tbody tr:nth-child(odd) > td { color: var(--muted); }
@media screen and (max-width: 640px) { main { padding: 1.5rem 16px 3rem; } }
@page { margin: 16mm 15mm; }
@media print {
  html { font-size: 12.5px; }
  body { font-size: 1rem; }
  main { max-width: none; padding: 0; }
  .figures { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0; }
  figure { display: block; width: 48%; }
  figure.wide { width: 100%; }
  .legend { min-height: 1.2rem; gap: 0 0.6rem; font-size: 0.72rem; }
  .legend .swatch { zoom: 0.8; }
  figure, tr, li { break-inside: avoid; }
  h2, h2 + p { break-after: avoid; }
  .scroll { overflow: visible; background: none; }
  td { white-space: normal; }
  section:last-child > .note { break-before: avoid; }
  .new-page { break-before: page; }
}`;
