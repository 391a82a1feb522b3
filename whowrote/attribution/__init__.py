"""Who of some known authors wrote a text: the model, its answers and their evidence."""
