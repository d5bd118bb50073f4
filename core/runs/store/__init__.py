"""A run directory's files, one module for each kind. docs/formats.md describes them."""
