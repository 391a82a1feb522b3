"""Files that hold files or streams, and how their first bytes tell them apart."""
