import { detectEncoding } from "../../files/text.js";

/**
 * The lines of a UTF-8 or UTF-16 stream, in the groups in which they arrive. A line longer than `longest` is cut
 * just past that length, so memory stays bounded and the caller can tell. Bytes that do not decode become U+FFFD.
 */
export async function* readLines(chunks: AsyncIterable<Uint8Array>, longest: number): AsyncGenerator<string[]> {
  let opening: Uint8Array = new Uint8Array(0);
  let decoder: TextDecoder | undefined;
  let unfinished = "";
  let afterReturn = false;
  for await (let chunk of chunks) {
    if (!decoder) {
      chunk = opening = Buffer.concat([opening, chunk]);
      if (opening.length < 2) continue;
      decoder = new TextDecoder(detectEncoding(opening));
    }
    const text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    // A CRLF may straddle two chunks.
    const lines = text.slice(afterReturn && text[0] === "\n" ? 1 : 0).split(/\r\n?|\n/);
    afterReturn = text.endsWith("\r");
    lines[0] = unfinished.length > longest ? unfinished : unfinished + lines[0];
    unfinished = lines.pop() as string;
    if (lines.length > 0) yield lines;
  }
  unfinished += decoder ? decoder.decode() : new TextDecoder().decode(opening);
  if (unfinished !== "") yield [unfinished];
}
