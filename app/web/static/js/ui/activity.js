import { button, fill, h } from "./dom.js";
import { errorNotice } from "./notices.js";

/** The place, beside a control, where its work shows progress and then its outcome or error. */
export function activity() {
  const element = h("div", { class: "activity" });
  let busy = false;

  /** What `work({ signal, progress })` returns is shown. A second run meanwhile is ignored. */
  async function run(label, work, { cancellable = false } = {}) {
    if (busy) return;
    busy = true;
    const controller = new AbortController();
    const words = h("span", { role: "status" }, label);
    const meter = h("progress", { "aria-label": label });
    const cancel = cancellable && button("Cancel", () => controller.abort());
    const progress = (text, share) => {
      if (words.textContent !== text) words.textContent = text;
      if (share == null) meter.removeAttribute("value");
      else meter.value = share;
    };
    fill(element, h("div", { class: "working" }, words, meter, cancel));
    try {
      fill(element, await work({ signal: controller.signal, progress }));
    } catch (error) {
      const cancelled = h("p", { class: "notice", role: "status" }, "Cancelled.");
      fill(element, error.name === "AbortError" ? cancelled : errorNotice(error.message));
    } finally {
      busy = false;
    }
  }

  return { element, run, show: (...content) => busy || fill(element, content) };
}
