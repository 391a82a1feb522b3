"""How exports and markups open, where a file's ending says no more than text or JSON.

Each is matched at the start of a file's first few thousand characters, with `\\n` for line ends.
"""

import re

_FLAGS = re.VERBOSE | re.DOTALL

# A WhatsApp line's date and time, in any order of day, month and year, any script's digits, and
# with any word for "at", "morning" or "afternoon".
_DATE = r"\d{1,4}[./\-年]\s?\d{1,2}[./\-月]\s?\d{1,4}[.日]?"
_WORDS = r"(?:[^\d\n\[\]:\-–]{0,16})"
_TIME = r"\d{1,2}(?:[:.]|\s?h\s?)\d\d(?:[:.]\d\d)?"
_STAMP = rf"(?:{_DATE}{_WORDS}{_TIME}{_WORDS}|{_TIME}{_WORDS}{_DATE}{_WORDS})"
WHATSAPP_LINE = (
    rf"(?:\[({_STAMP})\][ ]|({_STAMP})[ ][-–][ ]|({_DATE},?[ ]{_TIME}(?:[ ][AP]M)?):[ ])"
)
DIRECTION_MARKS = re.compile("[\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069]")
# A diary may date its lines too, but has no sender on two of them.
WHATSAPP = re.compile(
    rf"""(?={WHATSAPP_LINE})
    (?:(?:[^\n]*+\n)*? {WHATSAPP_LINE} [^:\n]{{1,60}}:[ \n]){{2}}
    |(?={WHATSAPP_LINE}[^\n]*WhatsApp)""",
    _FLAGS,
)

WHATSAPP_OPENING = re.compile(WHATSAPP_LINE)

LATEX = re.compile(r"(?:%[^\n]*+\n\s*+)*+\\document(?:class|style)\s*[\[{]")
SUBTITLES = re.compile(
    r"""WEBVTT\b | \[Script[ ]Info\]
    | \d+[ ]*\n\d+:\d\d:\d\d[,.]\d+[ ]*-->[ ]*\d+:\d\d""",
    _FLAGS,
)
CONLLU = re.compile(r"(?:#.*+\n+)*+1(?:-\d)?(?:\t[^\t\n]++){9}\n")
# Tags on lines of their own and then columns; or TreeTagger's word, part of speech and lemma.
VERTICAL = re.compile(
    r"(?:<[^<>\n]++>\n++)++(?:[^\s<]++\t\S.*+\n(?:<[^<>\n]++>\n|\n)*+){3}"
    r"|(?:\S++\t[A-Z$.,:][A-Z$.,:(\d]*+(?::\w++)*+\t\S++\n++){8}"
)
TESSERAE = re.compile(r"(?:<[^<>=\n]{1,60} [\w.]{0,20}\d\w?>[ \t](?!.*</).*+(?:\n+|\Z)){2}")
OPENITI = re.compile(r"#{6}OpenITI", re.IGNORECASE)
# Some programs do not escape a body's "From ", so a separator needs a time or a bare sender, and
# then a header.
MBOX_SEPARATOR = (
    r"From (?:\S[^\n]{0,200}\d:\d\d[^\n]{0,60}|(?:\S{1,99}@\S{1,99}|-|MAILER-DAEMON) ?)\n"
    r"(?=[!-9;-~]{1,80}:)"
)
MBOX = re.compile(MBOX_SEPARATOR + r"(?=(?:.+\n)*?(?i:from|received|message-id):)")

_MESSAGES = r'"messages"\s*:\s*\['
TELEGRAM = re.compile(
    rf"""\{{(?=.*{_MESSAGES})(?=.*"type"\s*:\s*"(?:message|service)")
        (?=.*"(?:from|actor)(?:_id)?"\s*:)
    | \{{\s*"about"\s*:\s*"[^"]*Telegram
    | <(?=.*class="page_wrap")(?=.*class="history")""",
    _FLAGS,
)
DISCORD = re.compile(
    r"""\{\s*"guild"\s*:\s*\{
    | (?=\[|\{.*"messages"\s*:\s*\[)(?=.*"content"\s*:)(?=.*"timestamp"\s*:)
        (?=.*"author"\s*:\s*\{)
    | \[\s*\{\s*"ID"\s*:[^{}]*?"Timestamp"\s*:[^{}]*?"Contents"\s*:
    | "?AuthorID"?[,;]"?Author"?[,;]"?Date"?[,;]"?Content
    | ID,Timestamp,Contents,Attachments
    | ={20,}\nGuild:[ ]""",
    _FLAGS,
)
SLACK = re.compile(
    r"""\[\s*\{(?!.*"author"\s*:)(?:
        (?=.*"ts"\s*:\s*"\d+\.\d+")(?=.*"(?:user|subtype)"\s*:)
        | (?!.*"text"\s*:)(?=.*"id"\s*:\s*"[UW]\w+")(?=.*"(?:real_name|team_id)"\s*:))""",
    _FLAGS,
)
MESSENGER = re.compile(
    rf"""\{{(?=.*{_MESSAGES})
    (?=.*"(?:sender_name|senderName)"\s*:) | \{{\s*"participants"\s*:\s*\[\s*\{{\s*"name" """,
    _FLAGS,
)
X = re.compile(r"""window\.YTD\.\w+\.part\d+\s*= | \[\s*\{\s*"tweet"\s*:\s*\{""", _FLAGS)
REDDIT = re.compile(
    r"""(?:\[\s*)?\{(?=.*"subreddit(?:_id)?"\s*:)(?=.*"(?:body|selftext)"\s*:)
    (?=.*"author"\s*:)""",
    _FLAGS,
)
