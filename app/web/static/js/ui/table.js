import { h } from "./dom.js";

/** Lets a wide table scroll sideways on a phone, by keyboard too. */
const scroller = (label, content) =>
  h("div", { class: "scroller", role: "group", "aria-label": label, tabindex: 0 }, content);

/** A column is `{ title, cell(row, index), kind }`, or false to leave it out. */
export function table(label, columns, rows) {
  const shown = columns.filter(Boolean);
  const heading = ({ title, kind }) => h("th", { scope: "col", class: kind }, title);
  const line = (row, index) =>
    h(
      "tr",
      {},
      shown.map(({ cell, kind }) => h("td", { class: kind }, cell(row, index))),
    );
  return scroller(
    label,
    h(
      "table",
      { "aria-label": label },
      h("thead", {}, h("tr", {}, shown.map(heading))),
      h("tbody", {}, rows.map(line)),
    ),
  );
}

export const numeric = (title, cell) => ({ title, cell, kind: "numeric" });
