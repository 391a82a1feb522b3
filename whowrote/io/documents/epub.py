"""EPUB books: a zip of pages, and a list of them in reading order."""

import posixpath
from urllib.parse import unquote

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.documents.html import read_html
from whowrote.io.documents.markup import find_all


def read_epub(blob: Blob) -> str:
    """An EPUB's chapters, in reading order."""
    package = Zip(blob, "epub")
    ciphers = find_all(package, "META-INF/encryption.xml", "CipherReference")
    locked = {unquote(found.get("URI", "")) for found in ciphers}
    chapters, length = [], 0
    for path in _spine(package):
        if path in locked:  # Books without DRM scramble their fonts, and only those.
            raise blob.encrypted()
        chapters.append(read_html(package.part(path)))
        length += len(chapters[-1])
        blob.check_length(length)
    return "\n\n".join(filter(None, chapters)).strip()


def _spine(package: Zip) -> list[str]:
    """The book's chapters in reading order, less its table of contents."""
    roots = find_all(package, "META-INF/container.xml", "rootfile")
    root = roots[0].get("full-path", "") if roots else ""
    if not package.has(root):
        raise package.blob.damaged("epub")
    items = {item.get("id"): item for item in find_all(package, root, "item")}
    # EPUB 2 names its page of contents in a guide. With a fragment, the page holds more.
    guides = find_all(package, root, "reference")
    contents = {guide.get("href") for guide in guides if guide.get("type") in ("toc", "index")}
    paths = []
    for reference in find_all(package, root, "itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            raise package.blob.damaged("epub")
        is_contents = "nav" in item.get("properties", "").split() or item.get("href") in contents
        if "html" in item.get("media-type", "html") and not is_contents:
            path = posixpath.join(posixpath.dirname(root), unquote(item.get("href", "")))
            paths.append(posixpath.normpath(path))
    return list(dict.fromkeys(paths))
