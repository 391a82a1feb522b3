import { TOKEN_NOTE, tokenRows } from "../result/overlaps.js";
import { hint } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { numeric, table } from "../ui/table.js";

export function markerTable(markers) {
  if (markers.length === 0)
    return hint("Nothing sets this author apart yet: markers need other authors to compare with.");
  const columns = [
    { title: "Token", cell: ({ label }) => label },
    numeric("Uses", ({ count }) => number(count)),
    numeric("By others", ({ others }) => number(others)),
    numeric("As often", ({ ratio }) => `${number(ratio, ratio < 100 ? 1 : 0)}×`),
  ];
  return [
    table("Markers", columns, tokenRows(markers)),
    hint("The tokens that most set this author apart. ", TOKEN_NOTE),
  ];
}
