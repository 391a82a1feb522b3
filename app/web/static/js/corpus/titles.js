// Keeping a new text from replacing another of the same author and title.

import { get, request } from "../api.js";
import { findCorpus } from "../corpora.js";
import { storedText } from "./texts.js";

const PAGE = 1000;

/** As the service matches them, or more widely: it ignores the case of an author's name. */
const keyOf = (author, name) =>
  JSON.stringify([author.trim().toLowerCase().toUpperCase(), name.trim()]).normalize("NFC");

/** The id and the length of each titled text of a corpus, by `keyOf`. */
export async function storedTitles(corpus) {
  const [stored, total] = [new Map(), (await findCorpus(corpus))?.texts ?? 0];
  for (let offset = 0; offset < total; offset += PAGE) {
    const { items } = await get("texts", { corpus, offset, limit: PAGE });
    for (const text of items)
      if (text.name != null) stored.set(keyOf(text.author, text.name), text);
  }
  return stored;
}

/** Notes as a text's `twin` the stored one that has its words, and its title or that numbered. */
export async function compareWithStored(corpus, texts, stored) {
  for (const text of texts.filter(({ author, name }) => author && name)) {
    const titled = (title) => stored.get(keyOf(text.author, title));
    text.twin = null;
    for (let n = 2, rival = titled(text.name); rival; rival = titled(`${text.name} (${n++})`)) {
      if (rival.characters !== [...text.text].length) continue;
      if ((await storedText(corpus, rival)) !== text.text) continue;
      text.twin = { key: keyOf(text.author, text.name), title: rival.name };
      break;
    }
  }
}

/** The first of “essay (2)”, “essay (3)”… that `isFree`. */
function numbered(name, isFree) {
  for (let number = 2; ; number++) if (isFree(`${name} (${number})`)) return `${name} (${number})`;
}

/**
 * Gives each text its `title` to be stored under, and its `clash`: "stored" or "new" if another
 * text has its own. Both are kept, unless the text is to `replace` the stored one.
 */
export function settleTitles(texts, stored) {
  const titled = texts.filter(({ name }) => name);
  const wanted = new Set(titled.map(({ author, name }) => keyOf(author, name)));
  const taken = new Map();
  const resent = new Set(
    titled.filter(({ name, twin }) => twin?.title === name).map(({ twin }) => twin.key),
  );
  for (const text of texts) Object.assign(text, { title: text.name, clash: null });
  for (const text of titled) {
    const key = keyOf(text.author, text.name);
    const [rival, earlier] = [stored.get(key), taken.get(key)];
    const twin = text.twin?.key === key ? text.twin : earlier?.text === text.text && earlier;
    if (twin) {
      text.title = twin.title;
      continue;
    }
    // A stored text that one of these is the same as must not be replaced by another of them.
    text.clash = earlier || resent.has(key) ? "new" : rival ? "stored" : null;
    if (text.clash === "new" || (text.clash && !text.replace)) {
      const isFree = (title) =>
        [stored, wanted].every((keys) => !keys.has(keyOf(text.author, title)));
      text.title = numbered(text.name, isFree);
      wanted.add(keyOf(text.author, text.title));
    }
    if (!earlier) taken.set(key, text);
  }
}

export const getsNumber = ({ clash, title, name }) => clash && title !== name;

/** Before a merge, numbers those of an author's texts whose title the target has for another text. */
export async function retitleClashes(corpus, source, target) {
  const stored = await storedTitles(corpus);
  const words = (text) => storedText(corpus, text);
  for (const text of [...stored.values()].filter(({ author }) => author === source)) {
    const rival = stored.get(keyOf(target, text.name));
    if (!rival || (await words(rival)) === (await words(text))) continue;
    const isFree = (title) => [source, target].every((who) => !stored.has(keyOf(who, title)));
    const name = numbered(text.name, isFree);
    await request("PATCH", `texts/${text.id}`, { corpus, json: { name } });
    stored.set(keyOf(source, name), text);
  }
}
