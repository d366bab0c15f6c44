import { blankDocument } from "./blank-document.js";
import { drawPanels, type Figure, FONT, FONT_SIZE, swatch } from "./figure.js";
import { Html, html } from "./html.js";
import { INK } from "./palette.js";

const PADDING = 16;
const ROW = 20;

/** No font is at hand to measure, so this errs on the wide side. East Asian letters, past U+2E80, are square. */
const textWidth = (text: string) =>
  FONT_SIZE * [...text].reduce((width, letter) => width + ((letter.codePointAt(0) ?? 0) > 0x2e80 ? 1 : 0.58), 0);

/** A figure with its title and legend, as a file of its own. */
export function figureSvg(figure: Figure, width = 720): string {
  const parts: Html[] = [];
  let [x, y, bottom] = [PADDING, PADDING + 28, PADDING + 24];
  /** Sets `part` after the last one, or on a new row if it does not fit. */
  const place = (part: Html, partWidth: number, partHeight: number) => {
    if (x > PADDING && x + partWidth > width - PADDING) [x, y] = [PADDING, bottom];
    parts.push(html`<g transform="translate(${String(Math.round(x))} ${String(y)})">${part}</g>\n`);
    x += partWidth;
    bottom = y + partHeight;
  };
  for (const key of figure.legend) {
    place(html`${swatch(key)}<text x="24" y="10.5">${key.label}</text>`, 38 + textWidth(key.label), ROW);
  }
  [x, y] = [PADDING, bottom];
  for (const svg of drawPanels(figure, width - 2 * PADDING, blankDocument())) {
    // The file has its title already, and linkedom does not escape attributes as XML needs.
    svg.removeAttribute("aria-label");
    place(new Html(svg.outerHTML), Number(svg.getAttribute("width")), Number(svg.getAttribute("height")));
  }
  const [wide, high, margin] = [width, bottom + PADDING, PADDING].map(String);
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${wide}" height="${high}" viewBox="0 0 ${wide} ${high}" role="img" font-family="${FONT}" font-size="${String(FONT_SIZE)}" fill="${INK}">
<title>${figure.title}</title><desc>${figure.caption}</desc>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${margin}" y="30" font-size="16" font-weight="600">${figure.title}</text>
${parts}</svg>
`.markup;
}
