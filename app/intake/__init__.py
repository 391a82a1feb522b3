"""Bytes to labelled texts: encodings, documents, tables and archives."""

from app.intake.formats import FORMATS
from app.intake.model import Limits, Options, Record, Source
from app.intake.reader import Reader, is_json_request, is_packed, load_json

__all__ = [
    "FORMATS",
    "Limits",
    "Options",
    "Reader",
    "Record",
    "Source",
    "is_json_request",
    "is_packed",
    "load_json",
]
