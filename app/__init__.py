"""whowrote. The modules of this package are internal: see docs/api.md for what is public."""

__version__ = "1.0.0"
