import { h } from "./dom.js";
import { number } from "./format.js";

/** A column is `{ title, cell(row), kind }`. */
export function table(label, columns, rows) {
  const line = (cells) => h("tr", {}, cells);
  const titles = columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title));
  const cellsOf = (row) => columns.map(({ cell, kind }) => h("td", { class: kind }, cell(row)));
  const parts = [h("thead", {}, line(titles)), h("tbody", {}, rows.map(cellsOf).map(line))];
  // A wide table scrolls sideways on a phone, by keyboard too.
  const scroller = { class: "scroller", role: "group", "aria-label": label, tabindex: 0 };
  return h("div", scroller, h("table", { "aria-label": label }, parts));
}

/** The column of one of the rows' numbers. */
export const numeric = (title, key, decimals) => ({
  title,
  kind: "numeric",
  cell: (row) => number(row[key], decimals),
});
