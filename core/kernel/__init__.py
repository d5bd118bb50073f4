"""Compiled code that every language shares. All but `halt` and `limits` import numba."""
