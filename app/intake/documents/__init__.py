"""The running text of a document. Each module loads its library, so each is imported on demand."""

from app.errors import UnsupportedError
from app.intake.blob import Blob
from app.intake.context import Context


def read_document(form: str, blob: Blob, context: Context) -> str:
    if form == "pdf":
        from app.intake.documents.pdf import read_pdf as read
    elif form == "rtf":
        from app.intake.documents.rtf import read_rtf as read
    elif form == "eml":
        from app.intake.documents.mail import read_mail as read
    elif form == "markdown":
        from app.intake.documents.markdown import read_markdown as read
    elif form == "html":
        from app.intake.documents.html import read_html as read
    else:
        from app.intake.documents.xml import read_xml as read
    return require_text(read(blob, context), blob.origin)


def require_text(text: str, origin: str) -> str:
    if not text or text.isspace():
        raise UnsupportedError(
            "no_text",
            f"{origin} holds no text. If it is a scan, run OCR on it and send the result.",
        )
    return text
