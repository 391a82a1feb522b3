import { disclosure, h } from "./dom.js";
import { count } from "./format.js";

const WARNINGS_IN_VIEW = 3;
const ROLES = { error: "alert", done: "status" };

/** A link to where the manual explains a term, such as a warning's code. */
export function manualLink(term) {
  const href = `manual?${new URLSearchParams({ term })}`;
  return [" ", h("a", { href, target: "_blank" }, "More in the manual")];
}

/** The API sets the names of its options in backticks. */
export const worded = (detail) =>
  detail.split(/`([a-z_]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

/** Its `tone` is "plain", "done", "warning" or "error". */
export const notice = (tone, ...children) =>
  h("p", { class: `notice ${tone}`, role: ROLES[tone] }, children);

export const errorNotice = (detail) => notice("error", h("strong", {}, "Error. "), worded(detail));

/** The API's warnings. A long run of them is folded away. */
export function warningNotices(warnings = []) {
  const codes = new Map(warnings.map(({ detail, code }) => [detail, code]));
  const all = [...codes].map(([detail, code]) => [worded(detail), manualLink(code)]);
  const rest = all.splice(WARNINGS_IN_VIEW).map((words) => h("li", {}, words));
  return [
    all.map((words) => notice("warning", h("strong", {}, "Warning. "), words)),
    rest.length > 0 && disclosure(count(rest.length, "more warning"), h("ul", {}, rest)),
  ];
}
