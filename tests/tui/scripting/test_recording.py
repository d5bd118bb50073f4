import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageChops

from soupscope.core import InputError
from soupscope.core.debugging.loading import read_pair
from soupscope.core.languages import get_language
from soupscope.tui.debugger.screen import DebuggerScreen
from soupscope.tui.formats.cast import CastWriter, read_cast
from soupscope.tui.scripting.script import read_script
from soupscope.tui.scripting.stage import staged
from support import (
    LIVELY,
    LIVELY_FLAGS,
    ROOT,
    asynchronous,
    cells,
    cli,
    make_run,
    press,
    refusal,
    replay,
)

ASCIINEMA = (str(Path(sys.executable).with_name("asciinema")),)
SCRIPT = """
# A comment
command soupscope debug paper
size 90x26
caption [bold]Hello
keys right*3 b
mark Here
pace 200
until step 255
wait 0.5
"""


def markers(path):
    return [event.data for event in read_cast(Path(path)).events if event.code == "m"]


def test_a_live_recording_replays_as_the_screen_was_even_if_killed(terminal):
    screen = terminal("debug", env={"SSH_CONNECTION": "127.0.0.1 1 127.0.0.1 22"})
    screen.expect("before step 1 ")
    screen.send("g99\r", "r")
    screen.expect("● rec")
    screen.resize(100, 30)
    screen.send("y", "m", "l", "l", "b", "c")
    screen.expect("Stopped: breakpoint at 2")
    (path,) = Path().glob("*.cast")
    screen.until(lambda: cells(replay(path)) == cells(screen.screen))
    screen.process.kill()
    assert markers(path) == ["mark", "breakpoint at 2"]
    events = read_cast(path).events
    assert [event.data for event in events if event.code == "r"] in (["100x30"], [])
    sequences = set(re.findall(r"\x1b(\[\??[\d;]*.|.)", "".join(e.data for e in events)))
    assert all(re.fullmatch(r"\[[\d;]*[HmCJ]|\[\?25l", sequence) for sequence in sequences)


def test_recording_from_the_start_keeps_resizes_and_the_transition(terminal):
    screen = terminal(
        *LIVELY_FLAGS, "--record", "run.cast", "--cast-version", 3, "--pause-at-transition"
    )
    screen.expect("paused")
    screen.resize(100, 30)
    screen.until(lambda: '"r", "100x30"' in Path("run.cast").read_text())
    screen.send("P", "q")
    assert screen.wait() == 0 and b"Saved run.cast" in screen.output
    assert json.loads(Path("run.cast").read_text().splitlines()[0])["term"]["cols"] == 80
    assert markers("run.cast") == ["rise at epoch 17", "transition at epoch 25"]
    assert Image.open(next(Path().glob("*.png"))).size == (900, 540)
    assert "already exists" in refusal("debug", "--record", "run.cast")


@pytest.mark.parametrize("path", ["missing/x.cast", "full.cast"])
def test_an_unwritable_path_gets_a_message_and_the_app_goes_on(terminal, path):
    Path("full.cast").symlink_to("/dev/full")
    screen = terminal("debug", "--record", path, "--force")
    screen.expect(f"cannot write {path}")
    screen.send("right")
    screen.expect("before step 2 ")


def test_a_script_gives_the_same_bytes_and_the_screen_that_a_terminal_shows(terminal):
    Path("s.txt").write_text(SCRIPT.replace("caption [bold]Hello", "").replace(" b\n", "\n"))
    for name in ("a.cast", "b.cast"):
        cli("record", "s.txt", "-o", name)
    assert Path("a.cast").read_bytes() == Path("b.cast").read_bytes()
    assert markers("a.cast") == ["Here"]
    screen = terminal("debug", size=(90, 26))
    screen.expect("before step 1 ")
    screen.send("g255\r")
    # Space-time's page depends on the way that the step was reached.
    screen.until(lambda: cells(replay("a.cast"))[:12] == cells(screen.screen)[:12])


def test_a_viewer_script_is_the_same_every_time():
    lines = ["pace 900", "until transition", "pace 8", "keys space enter q space", "until epoch 30"]
    Path("s.txt").write_text("\n".join([f"command watch {' '.join(LIVELY_FLAGS)}", *lines]))
    for name in ("a.cast", "b.cast"):
        cli("record", "s.txt", "-o", name, "--speed", 2, "--theme", "light")
    assert Path("a.cast").read_bytes() == Path("b.cast").read_bytes()
    assert "epoch 30 " in replay("a.cast").display[0]
    assert not Path("state").exists()


def test_a_time_lapse_and_an_execution():
    make_run("r", 40, {"measure_every": 4}, **LIVELY)
    cli("export", "r", "-o", "lapse.cast", "--epochs", "2-30:4", "--size", "100x30")
    assert "epoch 30 " in replay("lapse.cast").display[0] and len(markers("lapse.cast")) == 1
    cli("trace", "paper", "-o", "one.cast", "--speed", 2)
    assert "halted" in replay("one.cast").display[0]


@pytest.mark.parametrize("speed", [30, 250])
@asynchronous
async def test_thirty_seconds_of_the_debugger_are_small(speed):
    pair = read_pair("paper", None, get_language("bff_noheads"), 8192)
    with Path("d.cast").open("wb") as file:
        async with staged(
            lambda: DebuggerScreen(pair, speed=speed), sink=CastWriter(file)
        ) as stage:
            await press(stage, "space")
            await stage.wait(30)
            assert stage.screen.motion.playing
    assert Path("d.cast").stat().st_size < 500_000


def test_gif_svg_and_png_show_what_the_cast_does():
    Path("s.txt").write_text(SCRIPT)
    for suffix in ("cast", "gif", "svg", "png"):
        cli("record", "s.txt", "-o", f"s.{suffix}")
    cli("export", "s.cast", "-o", "converted.gif")
    for name in ("s.gif", "converted.gif"):
        gif = Image.open(name)
        assert gif.n_frames > 10
        gif.seek(gif.n_frames - 1)
        difference = ImageChops.difference(gif.convert("RGB"), Image.open("s.png"))
        assert max(high for _, high in difference.getextrema()) < 24
    svg = ElementTree.parse("s.svg").getroot()
    last = "".join(text for g in svg if g.get("display") != "none" for text in g.itertext())
    assert "before step 255" in last and "[bold]Hello" in last
    assert len(svg.findall(".//{*}animate")) > 50


def test_the_real_asciinema_reads_ours_and_we_play_its(terminal):
    cli("trace", "paper", "--steps", 20, "-o", "ours.cast")
    shown = terminal("cat", "ours.cast", program=ASCIINEMA)
    assert shown.wait() == 0 and cells(shown.screen) == cells(replay("ours.cast"))

    recorder = terminal(
        "rec", "-q", "-c", r"printf 'one\n\033[31mtwo\n'", "theirs.cast", program=ASCIINEMA
    )
    assert recorder.wait() == 0
    player = terminal("play", "theirs.cast")
    player.expect(r"(?s)\Aone +\ntwo .*end")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("kyes right", "line 2: unknown word 'kyes'; did you mean keys"),
        ("keys rihgt", "line 2: unknown key"),
        ("wait soon", "line 2: 'soon' is not a number"),
        ("until lunch", "line 2: cannot wait"),
        ("command debug", "line 2: a script has one command"),
        ("format 2", "upgrade"),
    ],
)
def test_bad_scripts_name_their_line(line, cause):
    Path("s.txt").write_text(f"command debug\n{line}\n")
    with pytest.raises(InputError, match=cause):
        read_script(Path("s.txt"))


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("command rm r", "line 1: a script's command must be watch or debug"),
        ("command watch --num 2 --epochs 5\nuntil epoch 9", "line 2: that never comes"),
    ],
)
def test_a_script_that_fails_leaves_no_file(script, cause):
    Path("s.txt").write_text(script)
    assert cause in refusal("record", "s.txt", "-o", "s.cast")
    assert [path.name for path in Path().iterdir()] == ["s.txt"]


def test_each_shipped_recording_has_a_sound_script():
    scripts = sorted((ROOT / "recordings").glob("*.txt"))
    assert len(scripts) >= 2
    for script in scripts:
        assert (
            read_script(script).setting("title", "") == read_cast(script.with_suffix(".cast")).title
        )
