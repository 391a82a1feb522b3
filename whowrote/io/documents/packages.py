"""Documents that are zip files: DOCX, ODT and EPUB."""

import posixpath
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote
from zipfile import ZipFile

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import open_part, open_zip, part_names
from whowrote.io.context import Context
from whowrote.io.detection import word_part
from whowrote.io.documents.html import read_html
from whowrote.io.documents.markup import Finder, Walker
from whowrote.io.documents.opendocument import OpenDocumentText, check_not_encrypted
from whowrote.io.documents.word import WordStyles, WordText
from whowrote.io.failures import damaged, encrypted


def read_docx(blob: Blob, context: Context) -> str:
    """A DOCX file's body. Notes, comments and page headers are other parts."""
    with _opened("docx", blob, context) as package:
        styles = WordStyles(blob.origin, context)
        if package.has("word/styles.xml"):
            package.walk(styles, "word/styles.xml")
        walker = WordText(blob.origin, context, styles)
        package.walk(walker, word_part(package.archive) or "")
        return walker.text().strip()


def read_odt(blob: Blob, context: Context) -> str:
    """An ODT file's body."""
    with _opened("odt", blob, context) as package:
        check_not_encrypted(package.archive, blob.origin, context)
        walker = OpenDocumentText(blob.origin, context)
        if package.has("styles.xml"):
            package.walk(walker, "styles.xml")
        package.walk(walker, "content.xml")
        return walker.text().strip()


def read_epub(blob: Blob, context: Context) -> str:
    """An EPUB's chapters, in reading order."""
    with _opened("epub", blob, context) as package:
        ciphers = package.find("META-INF/encryption.xml", "CipherReference")
        locked = {unquote(found.get("URI", "")) for found in ciphers}
        chapters, length = [], 0
        for path in _spine(package):
            if path in locked:  # Books without DRM scramble their fonts, and only those.
                raise encrypted(blob.origin)
            chapters.append(read_html(package.open(path), context))
            length += len(chapters[-1])
            if length > context.limits.text_characters:
                raise context.text_too_long(blob.origin)
        return "\n\n".join(filter(None, chapters)).strip()


def _spine(package: _Package) -> list[str]:
    """The book's chapters in reading order, less its table of contents."""
    roots = package.find("META-INF/container.xml", "rootfile")
    root = roots[0].get("full-path", "") if roots else ""
    package.require(root)
    items = {item.get("id"): item for item in package.find(root, "item")}
    # EPUB 2 names its page of contents in a guide. With a fragment, the page holds more.
    guides = package.find(root, "reference")
    contents = {guide.get("href") for guide in guides if guide.get("type") in ("toc", "index")}
    paths = []
    for reference in package.find(root, "itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            raise package.damaged()
        is_contents = "nav" in item.get("properties", "").split() or item.get("href") in contents
        if "html" in item.get("media-type", "html") and not is_contents:
            path = posixpath.join(posixpath.dirname(root), unquote(item.get("href", "")))
            paths.append(posixpath.normpath(path))
    return list(dict.fromkeys(paths))


@contextmanager
def _opened(form: str, blob: Blob, context: Context) -> Iterator[_Package]:
    with open_zip(blob, context) as archive:
        yield _Package(form, archive, blob.origin, context)


class _Package:
    def __init__(self, form: str, archive: ZipFile, origin: str, context: Context) -> None:
        self.archive = archive
        self._form, self._origin, self._context = form, origin, context
        self._names = {_composed(path): name for path, name in part_names(archive).items()}

    def has(self, path: str) -> bool:
        return _composed(path) in self._names

    def damaged(self) -> Exception:
        return damaged(self._form, self._origin)

    def require(self, path: str) -> None:
        if not self.has(path):
            raise self.damaged()

    def open(self, path: str) -> Blob:
        self.require(path)
        return open_part(self.archive, self._names[_composed(path)], self._origin, self._context)

    def walk(self, walker: Walker, path: str) -> None:
        walker.walk_xml(self.open(path).blocks())

    def find(self, path: str, tag: str) -> list[dict[str, str]]:
        finder = Finder(self._origin, self._context, tag)
        if self.has(path):
            self.walk(finder, path)
        return finder.found


def _composed(path: str) -> str:
    return unicodedata.normalize("NFC", path)
