// One attribution in full, for the page and the report alike.

import { facts, h, hint, named, section } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { errorNotice, warningNotices } from "../ui/notices.js";
import { evidenceSection } from "./evidence.js";
import { rankingSection } from "./ranking.js";
import { describeSettings } from "./settings.js";
import { verdict } from "./verdict.js";

function provenance(
  { settings, revision, calibration, tokens, types },
  { corpus, version, options },
) {
  return section(
    "To repeat this result",
    facts([
      ["Corpus", [named(corpus), `, revision ${revision}`]],
      ["Text", `${count(tokens, "token")} of ${count(types, "type")}`],
      ["Candidates", options.candidates?.map((name, index) => [index > 0 && "; ", named(name)])],
      ["Prior for “none of these”", options.unknown_prior],
      [
        "Calibration",
        calibration &&
          `${count(calibration.texts, "held-out text")} at revision ${calibration.revision}`,
      ],
      [
        "Settings",
        settings && [describeSettings(settings), h("code", {}, JSON.stringify(settings, null, 1))],
      ],
      ["Version", `whowrote ${version}`],
    ]),
  );
}

/** `run` is `{ corpus, version, options }`. The page adds its own controls; the report has none. */
export function resultView(result, run, { actions, rivalChoice } = {}) {
  const title = result.name != null && h("h2", { class: "text-name" }, named(result.name));
  if (result.error) return h("article", {}, title, errorNotice(result.error.detail));
  return h(
    "article",
    {},
    title,
    verdict(result),
    warningNotices(result.warnings),
    h(
      "div",
      { class: "heading" },
      hint(
        "A ranking is not proof: topic and genre can pass for style, and a closed list always has a winner.",
      ),
      actions,
    ),
    rankingSection(result),
    result.evidence && evidenceSection(result.evidence, rivalChoice),
    provenance(result, run),
  );
}
