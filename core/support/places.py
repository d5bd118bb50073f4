"""Where soupscope keeps files of its own."""

import os
from pathlib import Path

import platformdirs


def cache_directory() -> Path:
    return Path(os.environ.get("SOUPSCOPE_CACHE_DIR") or platformdirs.user_cache_path("soupscope"))


def state_directory() -> Path:
    return Path(os.environ.get("SOUPSCOPE_STATE_DIR") or platformdirs.user_state_path("soupscope"))
