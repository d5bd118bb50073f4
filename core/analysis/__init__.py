"""Questions asked of a soup or a run, after the fact. These import numba."""
