import { h, hint, named } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { scroller } from "../ui/table.js";

const MOST_AUTHORS = 12;
const DEEPEST = 48; // Percent of colour that text stays readable on.

/** Everyone, or if they are too many, the authors in the commonest confusions. */
function shownAuthors({ authors, confusions }) {
  const everyone = authors.map(({ author }) => author);
  if (everyone.length <= MOST_AUTHORS) return everyone;
  const confused = confusions
    .filter(({ author, predicted }) => predicted != null && author !== predicted)
    .sort((a, b) => b.count - a.count)
    .flatMap(({ author, predicted }) => [author, predicted]);
  return [...new Set([...confused, ...everyone])].slice(0, MOST_AUTHORS);
}

export function confusionMatrix(result) {
  const names = shownAuthors(result);
  // One column more, for texts that went to an author who is not shown.
  const counts = names.map(() => Array(names.length + 1).fill(0));
  for (const { author, predicted } of result.texts) {
    const row = counts[names.indexOf(author)];
    if (row) row[names.includes(predicted) ? names.indexOf(predicted) : names.length]++;
  }
  const titles = counts.some((row) => row.at(-1) > 0) ? [...names, "Others"] : names;
  const line = (row, index) => {
    const total = row.reduce((sum, texts) => sum + texts) || 1;

    const cell = (_, column) => {
      const style = {
        backgroundColor: `color-mix(in srgb, var(--mark) ${(DEEPEST * row[column]) / total}%, transparent)`,
      };
      const kind = row[column] === 0 ? "none" : column === index ? "for" : "against";
      return h("td", { class: kind, style }, number(row[column]));
    };
    return h("tr", {}, h("th", { scope: "row" }, named(names[index])), titles.map(cell));
  };
  const head = h(
    "tr",
    {},
    h("th", { scope: "col" }, "Written by ↓ Given to →"),
    titles.map((name) => h("th", { scope: "col", title: name }, named(name))),
  );
  const kind = titles.length > 6 ? "matrix wide" : "matrix";
  return [
    scroller(
      "Confusion matrix",
      h(
        "table",
        { class: kind, "aria-label": "Confusion matrix" },
        h("thead", {}, head),
        h("tbody", {}, counts.map(line)),
      ),
    ),
    hint(
      "Each row counts one author’s texts; those on the diagonal were attributed rightly.",
      names.length < result.authors.length &&
        ` Shown are the ${names.length} most confused of ${number(result.authors.length)} authors.`,
    ),
  ];
}
