"""Model-written files with markup, each with the text that it must give."""

from tests.io import samples
from tests.io.samples import ODF, PROSE, WORD, docx, html, odt, tei


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def field(instruction, result):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{separate}{result}{end}"


WORD_BODY = (
    '<w:sdt><w:sdtPr><w:docPartObj><w:docPartGallery w:val="Table of Contents"/></w:docPartObj>'
    f"</w:sdtPr><w:sdtContent><w:p>{run('No')}</w:p></w:sdtContent></w:sdt>"
    f"<w:p>{run('Mil')}{run('No', '<w:vanish/>')}{field('HYPERLINK a', run('ler'))}"
    + run("No", '<w:rStyle w:val="Hint"/>')
    + f"</w:p><w:p>{field('ADDIN ZOTERO_BIBL', run('No') + field('REF a', run('No')))}</w:p>"
)
WORD_STYLES = (
    f'<w:styles {WORD}><w:style w:styleId="Hint"><w:rPr><w:vanish/></w:rPr></w:style></w:styles>'
)
ODF_BODY = (
    '<text:tracked-changes><text:changed-region text:id="c"><text:deletion/></text:changed-region>'
    "</text:tracked-changes><text:p>We read <text:title>Emma</text:title>\n   <text:change-start "
    'text:change-id="c"/>No<text:change-end text:change-id="c"/>aloud.</text:p>'
    '<text:section text:display="none"><text:p>No</text:p></text:section>'
    "<text:bibliography><text:p>No</text:p></text:bibliography>"
)
AOZORA = (
    "水車小屋\r\n川辺花子\r\n\r\n" + "-" * 55 + "\r\n【テキスト中に現れる記号について】\r\n"
    "《》：ルビ\r\n" + "-" * 55 + "\r\n\r\n［＃２字下げ］朝の｜水車《すいしゃ》が"
    "※［＃「てへん＋劣」、第3水準1-84-77］れた。\r\n\r\n底本：「水車」\r\n入力：某\r\n"
)
LATEX = r"""% No
\documentclass{article}\title{No}
\begin{document}\maketitle
\section*{The Mill}\label{no}
The \emph{caf\'e} --- ``open''~\cite[p.~3]{no} at 5\% % No
\textcolor{red}{Stra\ss e}\footnote{No {no}.} \& na\"{\i}ve$x^2$.
\begin{equation} no \end{equation}
\begin{itemize}\item One \item[Two] three\end{itemize}
\end{document} No"""
LICENCE = "***START**THE SMALL PRINT!**START***\nNo\n*END*THE SMALL PRINT! Ver.04.29.93*END*\n"
RTF = r"{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0\fcharset%d A;}}%s}"

CASES = {
    "styles.docx": (
        samples.zipped(samples.unzipped(docx(WORD_BODY)) | {"word/styles.xml": WORD_STYLES}),
        "Miller",
    ),
    "word2003.xml": (
        f"<w:wordDocument {WORD}>{WORD_STYLES}<w:body>{WORD_BODY}<w:hdr><w:p>{run('No')}</w:p>"
        "</w:hdr></w:body></w:wordDocument>",
        "Miller",
    ),
    "fields.odt": (odt(ODF_BODY), "We read Emma aloud."),
    "flat.fodt": (
        f"<office:document {ODF}><office:master-styles><text:p>No</text:p></office:master-styles>"
        f"<office:body>{ODF_BODY}</office:body></office:document>",
        "We read Emma aloud.",
    ),
    "hidden.rtf": (
        RTF % (0, r"A {\v No}b\deleted No\deleted0 {\field{\*\fldinst TOC}{\fldrslt No}}c"),
        "A bc",
    ),
    "default-font.rtf": (RTF % (161, r"\'ec\'fd\'eb\'ef\'f2"), "μύλος"),
    "two-bytes.rtf": (RTF % (128, r"\f0\'83\\\'83t\'83\{"), "ソフボ"),
    "east-asian-font.rtf": (
        r"{\rtf1{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset129 B;}}\f0\dbch\af1\'b0\'ad}",
        "강",
    ),
    "fallback.rtf": (RTF % (134, r"\uc2\u27827\'ba\'d3\'b1\'df"), "河边"),
    "pages.html": (
        html(
            '<style>.x, .y {display: none} @media print {.z {display: none}}</style><p class="z">So'
            '<span class="pagenum">[47]</span> we<span role="doc-pagebreak">48</span>'
            '<span role="doc-pagebreak"/> '
            '<del>No</del><i class="y">No</i>sat<a epub:type="noteref">1</a>.'
        ),
        "So we sat.",
    ),
    "play.xml": (
        tei(
            "<castList><castItem>No</castItem></castList><sp><speaker>No</speaker><l>One"
            "<stage>No</stage></l></sp><p><cit><quote>Two</quote><bibl>No</bibl></cit>, three.</p>"
        ),
        "One\n\nTwo, three.",
    ),
    "inline.xml": (
        tei("<p><title>Dusk</title>’s <date>1</date>st.</p><p><s>A.</s><s>B.</s></p>"),
        "Dusk’s 1st.\n\nA. B.",
    ),
    "hyphens.xml": (
        tei(
            "<p>Mül-<lb/>\n<pb/><fw>No</fw>ler Mül-\n ler Müller, "
            "Was¬<lb/>ser, We-<lb break='no'/>ge, "
            "Ost-<lb/>West</p>"
        ),
        "Müller Müller Müller, Wasser, Wege, Ost-\nWest",
    ),
    "p4.xml": (
        '<!DOCTYPE TEI.2 PUBLIC "-//TEI P4//EN" "a.dtd" [<!ENTITY % P SYSTEM "b.dtd"> %P;]><TEI.2>'
        "<teiHeader>&fund.NEH;</teiHeader><text><body><p>&agr;&OHgr;&aelig;</p></body></text></TEI.2>",
        "αΩæ",
    ),
    "aozora.txt": (AOZORA, "朝の水車が挘れた。"),
    "chinese.txt": ("他读了《红楼梦》和《水浒传》。", "他读了《红楼梦》和《水浒传》。"),
    "paper.tex": (LATEX, "The Mill\n\nThe café — “open” at 5% Straße & naïve.\n\nOne\nTwo three"),
    "film.srt": (
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<i>One,</i>\n1984\n\n"
        "2\n00:00:03,000 --> 00:00:04,000\nANN: Two.\n",
        "One,\n1984\nTwo.",
    ),
    "film.vtt": (
        "WEBVTT\n\nNOTE No\n\nno\n00:01.000 --> 00:02.000 line:0\n<v Ann>One &amp; two.\n",
        "One & two.",
    ),
    "film.ass": (
        "[Script Info]\n[Events]\nFormat: Start, End, Name, Text\nComment: 0,1,No,No\n"
        "Dialogue: 0:00:01.00,0:00:02.00,No,{\\i1}One, two\\Nthree\n",
        "One, two\nthree",
    ),
    "licence-first.txt": (f"Project Gutenberg Etext\n\n{LICENCE}\n{PROSE}\n", PROSE),
    "licence-last.txt": (
        f"The Project Gutenberg Etext of No\n\nTitle: No\n\n{PROSE}\n\n{LICENCE}",
        PROSE,
    ),
    "notes.txt": (
        "*** START OF THIS PROJECT GUTENBERG EBOOK NO ***\n\nTranscriber's Note:\n\nNo.\n\n"
        f"[Illustration: No\nno]\n\n{PROSE}\n\nTranscriber's Notes\n\nNo.\n\nNo.\n\n"
        "*** END OF THIS PROJECT GUTENBERG EBOOK NO ***",
        PROSE,
    ),
}
