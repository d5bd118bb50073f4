"""Compiled code that every language shares. Importing anything from here imports numba."""
