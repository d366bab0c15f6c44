import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { parse } from "../../check/parse.js";
import { wholeNumber } from "../../check/schemas.js";
import { PlannerError } from "../../errors.js";
import { field, say } from "../../messages.js";
import { writeAddress } from "../../report/address.js";
import { readModel } from "../model-input.js";
import { write } from "../output.js";
import { note } from "../terminal.js";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 8417;
const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/** Everything is read at the start, so no request ever names a path on disk. */
async function readPage(): Promise<Map<string, Buffer>> {
  const directory = new URL("web/", import.meta.url);
  const files = new Map<string, Buffer>();
  for (const name of await readdir(directory)) files.set(`/${name}`, await readFile(new URL(name, directory)));
  return files;
}

async function listen(server: Server, port: number, orAnother: boolean): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (cause) {
    if (orAnother) return listen(server, 0, false);
    const { code } = cause as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "is in use" : `cannot be opened (${code})`;
    const message = say`${field("port")} ${port} ${why}. Choose another, or 0 for any.`;
    throw new PlannerError("invalid-value", "port", message, { cause });
  }
}

export async function runServe(file: string | undefined, flags: { port?: number }): Promise<void> {
  const port = parse(wholeNumber(0, 65_535), flags.port ?? USUAL_PORT, "port");
  const fragment = file === undefined ? "" : writeAddress({ model: (await readModel(file)).model });
  const files = await readPage();
  const server = createServer(({ method, url = "/" }, response) => {
    const path = url.replace(/\?.*/, "").replace(/^\/$/, "/index.html");
    const content = files.get(path);
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { allow: "GET, HEAD" }).end();
    if (!content) return response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    const type = `${TYPES[extname(path)] ?? "text/plain"}; charset=utf-8`;
    const headers = { "content-type": type, "cache-control": "no-cache", "x-content-type-options": "nosniff" };
    return response.writeHead(200, headers).end(content);
  });
  await listen(server, port, flags.port === undefined);
  await write(undefined, `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${fragment}\n`);
  note("Open that address in a browser. Ctrl-C stops the server.");
}
