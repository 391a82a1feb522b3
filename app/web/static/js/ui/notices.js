import { disclosure, h, manualLink } from "./dom.js";
import { count } from "./format.js";

const WARNINGS_IN_VIEW = 3;

/** The API sets the names of its options in backticks. */
export const worded = (detail) =>
  detail.split(/`([a-z_]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

export const errorNotice = (detail) =>
  h("p", { class: "notice error", role: "alert" }, h("strong", {}, "Error. "), worded(detail));

export const doneNotice = (...message) => h("p", { class: "notice done", role: "status" }, message);

const warningWords = ({ code, detail }) => [worded(detail), manualLink(code)];

/** The API's warnings. A long run of them is folded away. */
export function warningNotices(warnings = []) {
  const distinct = [...new Map(warnings.map((warning) => [warning.detail, warning])).values()];
  const rest = distinct.slice(WARNINGS_IN_VIEW).map((each) => h("li", {}, warningWords(each)));
  const notice = (each) =>
    h("p", { class: "notice warning" }, h("strong", {}, "Warning. "), warningWords(each));
  return [
    distinct.slice(0, WARNINGS_IN_VIEW).map(notice),
    rest.length > 0 && disclosure(count(rest.length, "more warning"), h("ul", {}, rest)),
  ];
}
