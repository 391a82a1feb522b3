"""The web page, which uses only what the public API answers, and the manual."""
