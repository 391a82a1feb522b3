"""Each figure, drawn once with Matplotlib. None relies on colour, and names stay text."""
