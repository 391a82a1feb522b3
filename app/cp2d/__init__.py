"""The CP2D method: tokens, profiles, the fit, the index and the score. No I/O."""
