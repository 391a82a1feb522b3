import { request, staticFile } from "./api.js";
import { follow } from "./jobs.js";
import { goTo } from "./route.js";
import { activity } from "./ui/activity.js";
import { button, h, hint } from "./ui/dom.js";

export const SAMPLE = "sample";
export const SAMPLE_NOTE =
  "The sample is model-written: four invented voices on the same six topics.";

export const sampleText = async () => (await staticFile("sample/unknown.txt")).text();

async function loadSample(work) {
  const query = { corpus: SAMPLE };
  const body = await staticFile("sample/known.jsonl");
  await request("POST", "texts", { query: { ...query, format: "jsonl" }, body });
  // Calibrate now, so that the very first answer has its probabilities.
  await follow(await request("POST", "calibrations", { query }), "Learning the voices…", work);
  goTo("attribute", { corpus: SAMPLE, example: "" });
}

export function sampleOffer() {
  const status = activity();
  const load = () => status.run("Loading the sample…", loadSample);
  return h(
    "div",
    {},
    h(
      "div",
      { class: "actions" },
      button("Try the sample", load, { class: "primary" }),
      hint(SAMPLE_NOTE, " It goes into a corpus of its own."),
    ),
    status.element,
  );
}
