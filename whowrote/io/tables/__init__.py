"""Texts in rows: CSV, JSON and spreadsheets."""
