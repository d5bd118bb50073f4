import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from made_up import stored_sweep, three_rates
from soupscope.core import InputError, World
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.measure_log import last_measure
from soupscope.tui.cli.commands import run_command
from support import (
    FLICKERING,
    LIVELY_FLAGS,
    ROOT,
    cli,
    make_run,
    refusal,
    wait_until,
    with_startup_code,
)

FORMATS = ROOT / "tests" / "formats"


def plot(*arguments):
    """In this process, which saves importing matplotlib each time."""
    assert run_command(["plot", *arguments]) == 0


def words_in_plot(*arguments):
    plot(*arguments, "-o", "f.svg", "--force")
    return " ".join(text.text for text in ElementTree.parse("f.svg").iterfind(".//{*}text"))


@pytest.mark.parametrize("suffix", ["svg", "pdf", pytest.param("png", marks=pytest.mark.slow)])
def test_the_same_bytes_whatever_the_users_settings(suffix, monkeypatch):
    three_rates()
    options = ("--figure", "mutation", "--size", "4x3")
    plot("s", "-o", f"a.{suffix}", *options)
    Path("matplotlibrc").write_text("text.usetex: True\nsavefig.bbox: tight\nnonsense\n")
    monkeypatch.setenv("MPLBACKEND", "none-such")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    assert cli("plot", "s", "-o", f"b.{suffix}", *options).stderr == f"Wrote b.{suffix}\n"
    data = Path(f"a.{suffix}").read_bytes()
    assert data == Path(f"b.{suffix}").read_bytes()
    assert suffix != "pdf" or (b"/FontFile2" in data and b"/Type3" not in data)


def test_a_png_has_300_dots_an_inch():
    plot(str(FORMATS / "sweep-1"), "-o", "f.PNG", "--figure", "final", "--size", "4x3")
    with Image.open("f.PNG") as picture:
        assert (picture.format, picture.size) == ("PNG", (1200, 900))


def test_a_run_of_the_first_release_gets_its_species_by_replay():
    shutil.copytree(FORMATS / "run-1", r"_a$b$\c")
    as_stored = words_in_plot(r"_a$b$\c", "--no-replay")
    assert r"_a$b$\c: bff_noheads" in as_stored
    assert "not recorded" in as_stored and "[{.>]" not in as_stored
    replayed = words_in_plot(r"_a$b$\c")
    assert "not recorded" not in replayed and "[{.>]" in replayed


def test_part_of_a_live_run():
    cli("run", "r", *LIVELY_FLAGS, "--detach")
    run = RunDirectory.open(Path("r"))
    wait_until(lambda: (row := last_measure(run)) and row.epoch > 40)
    words = words_in_plot("r", "--epochs", "10-40", "--title", "")
    assert "transition at 25" in words and "tokens" not in words and "seed" not in words
    assert run.is_running()


def test_tokens_are_drawn_once_they_have_been_asked_for():
    make_run("r", 9, num=64)
    asked = [(), ("--tracers",), ()]
    assert ["unique tokens" in words_in_plot("r", *each) for each in asked] == [False, True, True]


def test_a_long_tape():
    make_run("r", 2, lang="forth_long", steps=50)
    words = words_in_plot("r", "--figure", "species")
    assert "share of the tape" in words and "at least" in words
    with pytest.raises(InputError, match="no meaning on a long tape"):
        plot("r", "-o", "f.png", "--tracers")


def test_one_tape_is_drawn_only_if_named_and_needs_a_newborn_or_a_slot():
    make_run("r", 100, **FLICKERING)
    assert "newborn" not in words_in_plot("r")
    words = words_in_plot("r", "--figure", "tape", "--slot", "5", "--epochs", "70-75")
    assert "70 71 72 73 74 75" in words and "Byte of program 5" in words and "of epoch 73" in words
    make_run("long", 2, lang="forth_long", steps=50)
    assert "Byte of row 5" in words_in_plot("long", "--figure", "tape", "--slot", "5")
    make_run("barren", 2, num=64)
    for name, cause in (("long", "no births"), ("barren", "no birth on record")):
        with pytest.raises(InputError, match=f"{cause}.*--slot"):
            plot(name, "-o", "f.png", "--figure", "tape")


def test_no_file_is_replaced_unasked_or_by_a_failure():
    three_rates()
    Path("f.png").write_text("mine")
    before = set(Path().iterdir())
    assert "--force" in refusal("plot", "s", "-o", "f.png")
    with pytest.raises(InputError, match="needs a height"):
        plot("s", "-o", "f.png", "--force", "--size", "6x2")
    assert Path("f.png").read_text() == "mine" and set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("nothing", "no run or sweep"),
        ("empty", "no run of empty has finished"),
        ("sweep-1 --figure births", "watched for births"),
        ("sweep-1 --figure species", "choose from mutation"),
        ("sweep-1 --tracers", "for runs"),
        ("sweep-1 -o f.jpg", ".png, .svg, .pdf"),
        ("run-2 --figure final", "choose from entropy species"),
        ("run-2 --size 800x600", "inches"),
        ("run-2 --epochs 2-3", "no measure"),
        ("run-2 --epochs 0-9:2", "no step"),
        ("run-2 --tracers --no-replay", "contradicts"),
        ("run-2 --figure tape --tracers", "contradicts --figure tape"),
        ("run-2 --figure tape --no-replay", "made by replay"),
        ("run-2 --figure tape --slot -1", "--slot is -1"),
        ("run-2 --slot 0", "for a run's --figure tape"),
        ("sweep-1 --figure tape", "choose from mutation"),
    ],
)
def test_refusals(arguments, cause):
    shutil.copytree(FORMATS, ".", dirs_exist_ok=True)
    stored_sweep("empty", [World()], [])
    with pytest.raises(InputError, match=cause):
        plot("-o", "f.png", *arguments.split())
    assert not Path("f.png").exists()


def test_without_the_extra():
    three_rates()
    env = with_startup_code("import sys; sys.modules['matplotlib'] = None")
    advice = refusal("plot", "s", "-o", "f.png", env=env)
    assert "[plots]" in advice and f"{sys.executable} -m pip install 'matplotlib" in advice
    assert "Transitions by mutation rate" in cli("report", "s", env=env).stdout
