import { h } from "./dom.js";

/** Lets a wide table scroll sideways on a phone, by keyboard too. */
export const scroller = (label, content) =>
  h("div", { class: "scroller", role: "group", "aria-label": label, tabindex: 0 }, content);

/** A column is `{ title, cell(row, index), kind, explanation }`, or false to leave it out. */
export function table(label, columns, rows) {
  const shown = columns.filter(Boolean);
  const heading = ({ title, kind, explanation }) =>
    h("th", { scope: "col", class: kind, title: explanation }, title);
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

export const numeric = (title, cell, explanation) => ({
  title,
  cell,
  explanation,
  kind: "numeric",
});

/** A bar that repeats, for the eye, a figure that stands beside it. */
export const bar = (share, kind = "") =>
  h(
    "span",
    { class: `bar ${kind}`, "aria-hidden": "true" },
    h("span", { style: { width: `${100 * share}%` } }),
  );
