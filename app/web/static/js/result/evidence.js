import { h, hint, named } from "../ui/dom.js";
import { number, signed } from "../ui/format.js";
import { bar, numeric, table } from "../ui/table.js";
import { TOKEN_NOTE, tokenRows } from "./overlaps.js";
import { passage } from "./passage.js";
import { timelineChart } from "./timeline.js";

function weightiestTokens({ tokens, author, against }) {
  const heaviest = Math.max(...tokens.map(({ weight }) => Math.abs(weight)));
  const side = (kind, name, sign) => {
    const rows = tokens
      .map((token) => ({ ...token, weight: sign * token.weight }))
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight);
    const weight = (row) =>
      h(
        "span",
        { class: "measure" },
        h("span", {}, number(row.weight, 2)),
        bar(row.weight / heaviest, kind),
      );
    const columns = [
      { title: ["For ", named(name)], kind: "name", cell: (row) => row.label },
      numeric("Times", (row) => number(row.count)),
      { title: "Weight", cell: weight },
    ];
    return rows.length > 0
      ? table(`Tokens for ${name}`, columns, tokenRows(rows))
      : hint("No token speaks for ", named(name), ".");
  };
  return h("div", { class: "pair" }, side("for", author, 1), side("against", against, -1));
}

/** `rivalChoice` is the page's control for weighing the first author against someone else. */
export function evidenceSection(evidence, rivalChoice) {
  const text = evidence.text == null ? null : passage(evidence);
  return h(
    "section",
    { class: "evidence" },
    h(
      "div",
      { class: "heading" },
      h("h2", {}, "Evidence: ", named(evidence.author), " against ", named(evidence.against)),
      rivalChoice,
    ),
    text?.element,
    h("h3", {}, "Through the text"),
    timelineChart(evidence, text?.goTo),
    h("h3", {}, "The weightiest tokens"),
    weightiestTokens(evidence),
    hint(
      "Tokens are the pieces of text that the method counts. ",
      TOKEN_NOTE,
      " If the tokens are mostly names and subject words, the ranking may rest on topic more than on style.",
      evidence.baseline !== 0 &&
        ` A further weight of ${signed(evidence.baseline, 2)} belongs to no token.`,
    ),
  );
}
