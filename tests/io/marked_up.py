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


def conllu(*rows):
    return "".join(f"{n}\t{form}\t_\tX\t_\t_\t0\tdep\t_\t{misc}\n" for n, form, misc in rows)


def latex(body, preamble=""):
    return f"\\documentclass{{article}}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}"


def paragraph(content, mark=""):
    return f"<w:p><w:pPr><w:rPr>{mark}</w:rPr></w:pPr>{content}</w:p>"


CASES = {
    "tree.conllu": (
        "# newdoc id = no\n# text = No\n"
        + conllu(("1-2", "Au", "_"), (1, "À", "_"), (2, "le", "_"), ("2.1", "No", "_"))
        + conllu((3, "moulin", "SpaceAfter=No"), (4, ".", "_"))
        + "\n# newpar\n"
        + conllu((1, "#", "_"), (2, "10 000", "_")),
        "Au moulin.\n\n# 10 000",
    ),
    "tagged.vrt": (
        '<text id="no">\n<p>\n<s>\nZoë\tNP\tno\nca\tMD\tno\nn\'t\tRB\tno\n(\t(\tno\nre\tX\tno\n'
        "<g/>\ngrind\tVV\tno\n)\t)\tno\n.\tSENT\tno\n</s>\n</p>\n<p>\n&amp;\tCC\tno\n<\tSYM\tno\n",
        "Zoë can't (regrind).\n\n& <",
    ),
    "treetagger.out": ("The\tDT\tthe\nmills\tNNS\t<unknown>\n" * 4, "The mills " * 3 + "The mills"),
    "ann.mill.tess": (
        "<ann. mil. 1.1>\tMola <et> aqua\n<ann. mil. 1.2> currunt.",
        "Mola <et> aqua\ncurrunt.",
    ),
    "0700Ann.Mill.Shamela01-ara1.completed": (
        "######OpenITI#\n#META# No\n#META#Header#End#\n### |EDITOR|\n# No\n### || No\n### | باب\n"
        "# كان @QB@ الطحان @QE@ ms01\nPageV01P002\n~~قد @P01 غادر\n"
        "# 12 نهر %~% ماء\n### $BIO_MAN$ زيد",
        "باب\nكان الطحان قد غادر\nنهر ماء\nزيد",
    ),
    "blog.xml": (
        "<Blog><date>No</date><post>\n Tea & café urlLink&nbsp;</post><post> </post></Blog>",
        "Tea & café",
    ),
    "entries.xml": (
        '<?xml version="1.0"?><all><date>No</date><entry>R&D in <date>May</date></entry></all>',
        "R&D in May",
    ),
    "alto.xml": (
        '<alto xmlns="a"><fileName>no-no-no-no-no-no-no-no-no-no.tif</fileName><TopMargin>'
        '<String CONTENT="No"/></TopMargin><TextBlock><String CONTENT="The"/><SP/>'
        '<String CONTENT="mil" SUBS_TYPE="HypPart1" SUBS_CONTENT="miller"/><HYP CONTENT="-"/>'
        '<String CONTENT="ler" SUBS_TYPE="HypPart2" SUBS_CONTENT="miller"/><String CONTENT="wai"/>'
        '<HYP CONTENT="-"/><String CONTENT="ted."/></TextBlock></alto>',
        "The miller waited.",
    ),
    "treebank.xml": (
        tei(
            '<sentence><word form="h("/>'
            '<word form="Mola"><lemma entry="no"/></word>\n<word form="stat"/>'
            '<word form="no" artificial="elliptic"/><punct mark="."/></sentence>'
        ),
        "h( Mola stat.",
    ),
    "gaps.xml": (
        tei(
            '<listPerson><person>No</person></listPerson><p>mi<gap extent="1 letter">\n <desc>•'
            '</desc>\n</gap>ler<gap extent="2 words"/>and<cb break="yes"/>son</p>'
        ),
        "miler and son",
    ),
    "readings.xml": (
        tei(
            "<p>A <app><lb/><lem>mill</lem><rdg>No</rdg></app> by <app><rdgGrp><rdg>No</rdg>"
            "</rdgGrp><rdgGrp><lem><choice><orig>ye</orig><reg>No</reg></choice></lem></rdgGrp>"
            "<rdg>No</rdg></app> weir</p>"
        ),
        "A\nmill by ye weir",
    ),
    "facing.xml": (
        tei('<div type="translation"><p>No</p></div><div type="edition"><p>Mola</p></div>'),
        "Mola",
    ),
    "addresses.tex": (
        latex(
            r"A\footnote{\url{a%20b}} mill \href{a%2}{here}, $\$1$ and \verb|$| it\textquoteright s"
        ),
        "A mill here, and it’s",
    ),
    "conditions.tex": (
        latex(r"A \iffalse No \figure \ifx ab No \fi No \else mill \fi\iftrue ran\else No\fi."),
        "A mill ran.",
    ),
    "letters.tex": (
        latex('\\noindent [We] saw Stra\\ss\ne, \\th orn, sch"on.', r"\usepackage[ngerman]{babel}"),
        "[We] saw Straße, þorn, schön.",
    ),
    "moved.rtf": (
        RTF % (0, r"{\mvf No}{\mvt It\u8217\rquote s}\column C:\\bin64 {\upr{No}{\*\ud{\u233?}}}"),
        "It’s\nC:\\bin64 é",
    ),
    "joined.docx": (
        docx(
            paragraph(run("wind"), "<w:del/>"),
            paragraph(
                run("mill ") + '<w:r><AlternateContent><Choice><symEx char="1F60A"/></Choice>'
                "<Fallback><w:t>😊</w:t></Fallback></AlternateContent></w:r>"
                f"<oMath>{run('No')}</oMath>"
            ),
        ),
        "windmill 😊",
    ),
    "vendors.html": (b'<html><meta charset="euc-jp">\xfc\xe2\xb6\xb6\xad\xa1', "髙橋①"),
    "ascii.html": (b'<html><meta charset="us-ascii">caf\xe9 \x93open\x94', "café “open”"),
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
