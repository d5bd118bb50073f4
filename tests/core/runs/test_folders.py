"""Names and folders become runs."""

from pathlib import Path

import pytest

from soupscope.core.runs.folders import runs_named
from soupscope.core.support.errors import InputError


def lay_out(*paths):
    for path in map(Path, paths):
        path.mkdir(parents=True)
        (path / "run.json").write_text("{}")


def test_a_folder_means_its_runs_in_natural_order_and_each_once():
    lay_out("night/10", "night/2", "night/2/inner", "night/a/b/1", "night/a/b/c/too-deep", "solo")
    Path("night/again").symlink_to("2")
    found = runs_named(["solo", "night", "night/10"])
    assert list(map(str, found)) == ["solo", "night/2", "night/10", "night/a/b/1"]


@pytest.mark.parametrize("name", ["missing", "empty"])
def test_a_name_that_means_no_run_is_refused(name):
    lay_out("solo")
    Path("empty").mkdir()
    with pytest.raises(InputError, match=f"there is no run {name}"):
        runs_named(["solo", name])
