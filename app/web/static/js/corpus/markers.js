import { h, hint } from "../ui/dom.js";
import { number, visibleSpaces } from "../ui/format.js";
import { numeric, table } from "../ui/table.js";

const ROWS = 10;
const LEAST_OVERLAP = 3;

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

/** One long word would fill the list with its pieces, so they share the row of the strongest. */
function joined(markers) {
  const left = [...markers];
  const take = (fits) => (left.some(fits) ? left.splice(left.findIndex(fits), 1)[0] : null);
  const rows = [];
  while (left.length > 0 && rows.length < ROWS) {
    const row = { ...left.shift(), before: "", after: "" };
    for (let end = row; (end = take((other) => follows(other, end)));)
      row.before = [...end.token][0] + row.before;
    for (let end = row; (end = take((other) => follows(end, other)));)
      row.after += [...end.token].at(-1);
    rows.push(row);
  }
  return rows;
}

export function markerTable(markers) {
  if (markers.length === 0)
    return hint("Nothing sets this author apart yet: markers need other authors to compare with.");
  const rows = joined(markers);
  const around = (letters) => h("span", { class: "around" }, visibleSpaces(letters));
  const label = ({ before, token, after }) =>
    h("bdi", { class: "token" }, around(before), h("b", {}, visibleSpaces(token)), around(after));
  const columns = [
    { title: "Token", cell: label },
    numeric("Uses", ({ count }) => number(count)),
    numeric("By others", ({ others }) => number(others)),
    numeric("As often", ({ ratio }) => `${number(ratio, ratio < 100 ? 1 : 0)}×`),
  ];
  return [
    table("Markers", columns, rows),
    hint(
      "The tokens that most set this author apart; ␣ is a space.",
      rows.some(({ before, after }) => before || after) &&
        " Paler letters are from markers that overlap the one counted.",
    ),
  ];
}
