"""Looking through the known texts themselves: their words, markers, map and checksums."""
