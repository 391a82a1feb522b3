// Other people's texts of the questioned text's kind, which show how much of a likeness is the kind.

import { actions, disclosure, hint } from "../ui/dom.js";
import { checkbox } from "../ui/fields.js";
import { acceptDrops } from "../ui/files.js";
import { fileChoice, textsIn } from "./input.js";

const WHY =
  "Two essays, two sermons or two books of one printer look alike whoever wrote them. Give five texts or more by other people, of the same kind as the questioned one, and only what goes beyond that likeness will count. About 25 are best. They need no names, and are not stored.";

const TOGETHER =
  "The questioned files are six or more, by different people and for one task. Compare them with each other.";

/**
 * `addTo(run, work)` reads the files into the run's options, and gives `{ warnings }`. With
 * `many`, the questioned files may be each other's background, which sets `run.together`.
 */
export function backgroundChoice({ readOnly }, chosen, { many = false } = {}) {
  const together = checkbox(TOGETHER, { onchange: chosen });
  const files = fileChoice("Choose texts by other people…", { folders: true, chosen });
  const element = disclosure(
    "Is the text of another kind than the known ones? Add texts like it",
    hint(WHY),
    actions(files.controls),
    many && together,
  );
  element.dataset.background = "";
  acceptDrops(element, files.receive);

  async function addTo(run, work) {
    run.together = together.control.checked;
    if (!files.files) return {};
    const { texts, warnings } = await textsIn(files.files, run.reading, work);
    run.options.background = texts.map(({ text }) => text);
    return { warnings };
  }

  // A read key may not have files read back.
  return { element: !readOnly && element, addTo };
}
