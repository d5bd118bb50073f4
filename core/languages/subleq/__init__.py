"""The one-instruction machines."""
