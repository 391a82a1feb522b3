import { count, number } from "../ui/format.js";

const TOKEN_KINDS = {
  osf: ({ n }) => `runs of ${count(n, "character")} within a word`,
  char: ({ n }) => `runs of ${count(n, "character")}`,
  word: ({ n }) => (n === 1 ? "single words" : `runs of ${n} words`),
  symbol: ({ n }) => `runs of ${count(n, "symbol")}`,
  lz77: ({ window }) => `strings repeated within ${number(window)} characters`,
};

export function describeSettings({ tokens, p0, delta, fragment_size, rule, blend, style }) {
  const parts = [
    `Tokens are ${TOKEN_KINDS[tokens.kind](tokens)}`,
    `${p0} base distribution`,
    `δ = ${Number(delta.toPrecision(3))}`,
    fragment_size ? `fragments of ${count(fragment_size, "token")}, ${rule} rule` : "whole texts",
    blend && `ranked by a blend of ${count(blend.views.length, "view")} of the text`,
    style && "with a model of style",
  ];
  return `${parts.filter(Boolean).join("; ")}.`;
}
