"""The one comparison of texts that every question uses, beside the paper's method."""
