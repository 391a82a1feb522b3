import { download } from "./download.js";

// What a spreadsheet would run as a formula, in the full-width forms too.
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
// A spreadsheet that splits at semicolons or tabs may start a cell inside our quotes.
const INNER_FORMULA = /([;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

function cell(value) {
  if (typeof value !== "string") return value ?? "";
  const inert = (FORMULA.test(value) ? "'" : "") + value.replace(INNER_FORMULA, "$1'");
  return `"${inert.replaceAll('"', '""')}"`;
}

/** The byte order mark makes Excel read UTF-8. */
export function downloadCsv(filename, columns, records) {
  const rows = [columns, ...records.map((record) => columns.map((column) => cell(record[column])))];
  download(filename, `\uFEFF${rows.map((row) => `${row.join(",")}\r\n`).join("")}`, "text/csv");
}
