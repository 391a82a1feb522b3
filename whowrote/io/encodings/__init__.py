"""Bytes to characters: which encoding a file is in, and signs of a wrong one."""
