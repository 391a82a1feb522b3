"""XML entities where no DTD may be loaded: the usual ones are spelt out, and the rest named."""

import re
from html.entities import html5

from whowrote.errors import InvalidError
from whowrote.io.place import Place

_REFERENCE = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|&(?!(?:amp|lt|gt|quot|apos);|#)(?:([\w.-]{1,80});)?",
    re.DOTALL,
)
_DOCTYPE = re.compile(
    r"""<!DOCTYPE\s([^\[>]{0,2000})(?:\[((?:<!--.*?(?:-->|\Z)|"[^"]*"|'[^']*'|[^\]"'])*+)\])?\s*>""",
    re.DOTALL,
)
_DECLARED = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:(["'])|(?:SYSTEM|PUBLIC)\s([^>]{0,500}))""")
_PARAMETER = re.compile(r"""<!ENTITY\s+%(?:"[^"]*"|'[^']*'|[^<>"'])*+>|%[\w.-]+;""")
_HEADER_END = re.compile(r"</(?:\w+:)?teiHeader>", re.IGNORECASE)
_TEI = re.compile(r"\s*(TEI|teiCorpus)", re.IGNORECASE)
# The ISO sets that TEI P4 takes in and HTML does not: &agr; is α, and &Agr; is Α.
_GREEK = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh".split()
_SPELT = {f"{name}gr": chr(0x3B1 + at) for at, name in enumerate(_GREEK)}
_SPELT |= {name[:-2].upper() + "gr": letter.upper() for name, letter in _SPELT.items()}


def resolve_entities(source: str, place: Place) -> str:
    """The source with no reference left to an entity outside it.

    A header's are dropped. An edition's unknown ones are dropped with a warning, and a file that
    is included as an entity is refused by name.
    """
    start = source.find("<!DOCTYPE", 0, 5000)
    doctype = _DOCTYPE.match(source, start, 200_000) if start >= 0 else None
    subset = (doctype and doctype[2]) or ""
    declared = {name: outside for name, _, outside in _DECLARED.findall(subset)}
    if doctype:
        lines = "\n" * doctype[0].count("\n")
        own = _PARAMETER.sub("", subset)
        plain = f"<!DOCTYPE root [{own}]>" + lines[own.count("\n") :]
        source = source[: doctype.start()] + plain + source[doctype.end() :]
    header = _HEADER_END.search(source)
    is_edition = bool(doctype and _TEI.match(doctype[1]))
    unknown: dict[str, None] = {}

    def resolve(match: re.Match[str]) -> str:
        name = match[1]
        if match[0] == "&":
            return "&amp;"
        if not name or declared.get(name) == "":
            return match[0]
        if name not in declared and (text := html5.get(f"{name};") or _SPELT.get(name)):
            return "".join(f"&#{ord(char)};" for char in text)
        if header and match.start() < header.start():
            return ""
        if name in declared:
            path = re.findall(r"""[^/\\"']+(?=["']\s*\Z)""", declared[name])[-1:] or [name]
            raise InvalidError(
                "invalid_xml",
                f"{place}: an external entity includes {path[0][:80]!r}, and no other file is "
                "ever loaded. Put its text in its place, or send it as a file of its own.",
            )
        if not is_edition:
            return match[0]
        unknown[name] = None
        return ""

    source = _REFERENCE.sub(resolve, source) if "&" in source else source
    if unknown:
        names = ", ".join(list(unknown)[:10])
        detail = f"{place}: entities that only its DTD defines were left out: {names}."
        place.warn("entities_skipped", detail)
    return source
