"""Small tools that know nothing of soups: errors, checks, files, sizes and randomness."""
