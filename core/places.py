"""Where soupscope keeps files of its own."""

from pathlib import Path

import platformdirs


def cache_directory() -> Path:
    return platformdirs.user_cache_path("soupscope")


def state_directory() -> Path:
    return platformdirs.user_state_path("soupscope")
