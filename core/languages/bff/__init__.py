"""BFF, in pairs and on a long tape."""
