"""The debugger's views: each answers one question about the pair."""
