import { actions, button, fill, h } from "./dom.js";
import { errorNotice } from "./notices.js";

/** The place, beside a control, where its work shows progress and then its outcome or error. */
export function activity() {
  const element = h("div", { class: "activity" });
  let current = null;

  /**
   * What `work({ signal, progress })` returns is shown. A later run aborts this one, whose outcome
   * is then dropped. Work that stores something is `exclusive`: a run meanwhile is ignored.
   */
  async function run(label, work, { cancellable = false, exclusive = false } = {}) {
    if (current && exclusive) return;
    current?.abort(new DOMException("Superseded.", "AbortError"));
    const own = (current = new AbortController());
    const words = h("span", { role: "status" }, label);
    const meter = h("progress", { "aria-label": label });
    const cancel = cancellable && button("Cancel", () => own.abort());
    const progress = (text, share) => {
      if (words.textContent !== text) words.textContent = text;
      if (share == null) meter.removeAttribute("value");
      else meter.value = share;
    };
    fill(element, h("div", { class: "working" }, words, meter, cancel));
    let outcome;
    try {
      outcome = await work({ signal: own.signal, progress, isSuperseded: () => current !== own });
    } catch (error) {
      if (error.name === "AbortError")
        outcome = h("p", { class: "notice", role: "status" }, "Cancelled.");
      else outcome = [errorNotice(error.message), error.wayOut && actions(error.wayOut)];
    }
    if (current !== own) return;
    current = null;
    fill(element, outcome);
  }

  /** Shows something in place of whatever runs. */
  function show(...content) {
    current?.abort();
    current = null;
    fill(element, content);
  }

  return { element, run, show };
}

/** The place of something that takes a while to come. */
export function loading(label, load) {
  const status = activity();
  status.run(label, load);
  return status.element;
}

/** A button that runs some work, one run at a time, and the place that shows it. */
export function workButton(label, doing, work, { cancellable, ...looks } = {}) {
  const status = activity();
  const onclick = () => status.run(doing, work, { cancellable, exclusive: true });
  return [button(label, onclick, looks), status.element];
}
