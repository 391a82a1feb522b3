import { button, fill, h } from "./dom.js";
import { numberInput } from "./fields.js";
import { number } from "./format.js";
import { errorNotice } from "./notices.js";

/** One page of a list at a time. `load({ offset, limit })` gives `{ items, total }`. */
export function paged({ label, size, load, render }) {
  let page = 0;
  let pages = 1;
  let latest = 0;
  const body = h("div");
  const turn = (by) => page + by >= 0 && page + by < pages && show(page + by);
  const previous = button("Previous", () => turn(-1));
  const next = button("Next", () => turn(1));
  const last = h("span");
  const onchange = () => show(Math.min(pages, Math.trunc(position.valueAsNumber) || 1) - 1);
  const position = numberInput({ min: 1, "aria-label": `Page of ${label}`, onchange });
  const group = { class: "pager", role: "group", "aria-label": `Pages of ${label}`, hidden: true };
  const controls = h("div", group, previous, h("span", {}, "Page ", position, last), next);

  async function show(wanted = page) {
    const ticket = ++latest;
    page = Math.max(0, wanted);
    try {
      const { items, total } = await load({ offset: page * size, limit: size });
      if (ticket !== latest) return;
      pages = Math.max(1, Math.ceil(total / size));
      if (page >= pages) return await show(pages - 1);
      fill(body, render(items, total));
      controls.hidden = pages === 1;
      position.value = page + 1;
      last.textContent = ` of ${number(pages)}`;
      // Not `disabled`, which would drop the keyboard's focus on the last page.
      previous.setAttribute("aria-disabled", page === 0);
      next.setAttribute("aria-disabled", page === pages - 1);
    } catch (error) {
      if (ticket === latest) fill(body, errorNotice(error.message));
    }
  }

  show();
  return { element: h("div", {}, body, controls), show };
}

/** The same, for a list that is already here. */
export function pagedList(label, items, size, render) {
  const load = ({ offset }) => ({ items: items.slice(offset, offset + size), total: items.length });
  return paged({ label, size, load, render });
}
