// The tokens that set an author apart, each of which can be seen in context.

import { get, namedPath } from "../api.js";
import { showMarker } from "../ask/concordance.js";
import { authorSuggestions } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { textInput } from "../ui/dialog.js";
import { button, h, hint } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { numeric, table } from "../ui/table.js";
import { TOKEN_NOTE, tokenRows } from "./overlaps.js";

async function markerTable(corpus, author, against) {
  const path = `${namedPath("authors", author)}/markers`;
  const { items } = await get(path, { corpus, against, limit: 100 });
  if (items.length === 0)
    return hint("Nothing sets this author apart yet: markers need other authors to compare with.");
  const open = ({ token }) => showMarker(corpus, [author, against].filter(Boolean), token);
  const cell = (row) => button(row.label, () => open(row), { class: "link" });
  const columns = [
    { title: "Token", cell: (row) => (row.token.trim() ? cell(row) : row.label) },
    numeric("Uses", ({ count }) => number(count)),
    numeric(against ? "By the other" : "By others", ({ others }) => number(others)),
    numeric("As often", ({ ratio }) => `${number(ratio, ratio < 100 ? 1 : 0)}×`),
  ];
  return [
    table("Markers", columns, tokenRows(items)),
    hint("These most set the author apart. Choose one to see it in context. ", TOKEN_NOTE),
  ];
}

export function markerPanel(corpus, author) {
  const [status, suggestions] = [activity(), authorSuggestions(corpus)];
  const show = () => status.run("Loading…", () => markerTable(corpus, author, rival.value.trim()));
  const rival = textInput({ ...suggestions.properties, placeholder: "everyone", onchange: show });
  show();
  const choice = h("label", { class: "inline" }, h("span", {}, "Against"), rival);
  return [h("p", {}, choice), suggestions.element, status.element];
}
