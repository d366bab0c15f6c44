import { parseHTML } from "linkedom";

/** A document to draw in, on any host. The live page uses the browser's own and never loads this one. */
export const blankDocument = () => parseHTML("<!doctype html><html></html>").document;
