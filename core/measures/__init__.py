"""Questions asked of one soup. All but `thresholds` and `measure` import numba."""
