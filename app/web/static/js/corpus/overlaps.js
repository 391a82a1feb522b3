// One long word would fill a list of tokens with its pieces, so they share the strongest one's row.

import { h } from "../ui/dom.js";

export const ROWS = 10;
const LEAST_OVERLAP = 3;

export const TOKEN_NOTE = "␣ is a space, and any paler letters are from overlapping tokens.";

/** Whether `second` is `first` moved on by one character, and is used about as often. */
function follows(first, second) {
  const overlap = [...first.token].slice(1);
  const alike = Math.min(first.count, second.count) >= 0.75 * Math.max(first.count, second.count);
  return (
    alike &&
    overlap.length >= LEAST_OVERLAP &&
    [...second.token].slice(0, -1).join("") === overlap.join("")
  );
}

/** The first rows for `{ token, count }` entries, strongest first. Each gets a `label` to show. */
export function tokenRows(entries) {
  const left = [...entries];
  const take = (fits) => (left.some(fits) ? left.splice(left.findIndex(fits), 1)[0] : null);
  const visible = (letters) =>
    letters.replaceAll(" ", "␣").replaceAll("\n", "↵").replaceAll("\t", "⇥");
  const rows = [];
  while (left.length > 0 && rows.length < ROWS) {
    const row = left.shift();
    let [before, after] = ["", ""];
    for (let end = row; (end = take((other) => follows(other, end)));)
      before = [...end.token][0] + before;
    for (let end = row; (end = take((other) => follows(end, other)));)
      after += [...end.token].at(-1);
    const label = h(
      "bdi",
      { class: "token" },
      visible(before),
      h("b", {}, visible(row.token)),
      visible(after),
    );
    rows.push({ ...row, label });
  }
  return rows;
}
