import { disclosure, h } from "./dom.js";
import { count } from "./format.js";

const WARNINGS_IN_VIEW = 3;

/** The API sets the names of its options in backticks. */
export const worded = (detail) =>
  detail.split(/`([a-z_]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));

export const errorNotice = (detail) =>
  h("p", { class: "notice error", role: "alert" }, h("strong", {}, "Error. "), worded(detail));

export const doneNotice = (...message) => h("p", { class: "notice done", role: "status" }, message);

export const warningNotice = (detail) =>
  h("p", { class: "notice warning" }, h("strong", {}, "Warning. "), worded(detail));

/** The API's warnings. A long run of them is folded away. */
export function warningNotices(warnings = []) {
  const details = [...new Set(warnings.map((warning) => warning.detail))];
  const rest = details.slice(WARNINGS_IN_VIEW);
  return [
    details.slice(0, WARNINGS_IN_VIEW).map((detail) => warningNotice(detail)),
    rest.length > 0 &&
      disclosure(
        count(rest.length, "more warning"),
        h(
          "ul",
          {},
          rest.map((detail) => h("li", {}, worded(detail))),
        ),
      ),
  ];
}
