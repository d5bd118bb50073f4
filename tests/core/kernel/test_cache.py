"""The cache of compiled kernels is disposable."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from soupscope.core import replication_score

SCORE = (
    "from soupscope.core import replication_score as score;"
    "from soupscope.core.kernel.trials import score_each;"
    "print(score('subleq', bytes(64)), sum(score_each.stats.cache_hits.values()))"
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SOUPSCOPE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def score(*prefix):
    """A score, and whether its kernel came from the cache."""
    done = subprocess.run([*prefix, sys.executable, "-c", SCORE], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    points, hits = map(int, done.stdout.split())
    assert points == replication_score("subleq", bytes(64))
    return bool(hits)


def test_a_cache_that_is_contended_or_damaged_is_rebuilt(cache):
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: score(), range(2)))
    assert score()
    files = sorted(path for path in cache.rglob("*") if path.is_file())
    assert len(files) == 2
    flipped, cut = (path.read_bytes() for path in files)
    middle = len(flipped) // 2
    files[0].write_bytes(flipped[:middle] + bytes([flipped[middle] ^ 1]) + flipped[middle + 1 :])
    files[1].write_bytes(cut[:100])
    assert (score(), score()) == (False, True)


def test_a_cache_with_no_room_costs_only_time(cache):
    assert not score("sh", "-c", 'ulimit -f 1; exec "$0" "$@"')
    assert not [path for path in cache.rglob("*") if path.is_file()]
