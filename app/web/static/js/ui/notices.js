import { disclosure, h } from "./dom.js";
import { count } from "./format.js";

const WARNINGS_IN_VIEW = 3;

export const errorNotice = (...message) =>
  h("p", { class: "notice error", role: "alert" }, h("strong", {}, "Error. "), message);

export const doneNotice = (...message) => h("p", { class: "notice done", role: "status" }, message);

export const warningNotice = (...message) =>
  h("p", { class: "notice warning" }, h("strong", {}, "Warning. "), message);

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
          rest.map((detail) => h("li", {}, detail)),
        ),
      ),
  ];
}
