// Fills report.html, as app/web/report.py does for the command.

import { staticFile } from "../api.js";

const SLOT = /\{\{(.+?)\}\}/g;
const IMPORT = /^import [^;]*;/gm;

const read = async (path) => (await staticFile(path)).text();

export async function buildReport({ corpus, version, options }, results) {
  const template = await read("report.html");
  const values = {
    // With no `<` left, no text can close the element that holds it.
    data: JSON.stringify({ corpus, version, options, results }).replaceAll("<", "\\u003c"),
    nonce: crypto.getRandomValues(new Uint32Array(4)).join(""),
  };
  for (const [, slot] of template.matchAll(SLOT))
    values[slot] ??= (await read(slot)).replace(IMPORT, "");
  return template.replace(SLOT, (_, slot) => values[slot]);
}
