"""The web page and the HTML report. Both use only what the public API answers."""
