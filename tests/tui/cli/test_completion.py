import os
import shutil
import subprocess
from pathlib import Path

import pytest

from support import SOUPSCOPE, make_run, output_of, refusal


def offered(line):
    """What a real bash offers at the end of this line."""
    script = (
        'eval "$(soupscope completion bash)"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
        '_soupscope_completion soupscope; echo "${COMPREPLY[@]}"'
    )
    env = {**os.environ, "PATH": f"{Path(SOUPSCOPE).parent}:{os.environ['PATH']}"}
    words = ["bash", "-c", script, "bash", *line.split(" ")]
    done = subprocess.run(words, env=env, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    return done.stdout.split()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("soupscope sto", ["stop", "story"]),
        ("soupscope run r --until-e", ["--until-entropy"]),
        ("soupscope debug --lang bff8", ["bff8", "bff8_noheads"]),
        ("soupscope sweep d --preset no", ["no-noise"]),
        ("soupscope census ni", ["night"]),
        ("soupscope story sen", ["sent.soup"]),
    ],
)
def test_bash_completes(line, expected):
    make_run("night", 0, num=2)
    Path("sent.soup").touch()
    assert offered(line) == expected


@pytest.mark.skipif(not shutil.which("zsh"), reason="needs zsh")
def test_zsh_with_no_start_up_file_completes(terminal):
    env = {"PATH": f"{Path(SOUPSCOPE).parent}:{os.environ['PATH']}", "ZDOTDIR": str(Path.cwd())}
    screen = terminal("-f", program=("zsh",), env=env)
    screen.send('eval "$(soupscope completion zsh)"; echo code $?', "enter")
    assert screen.expect(r"code (\d+)")[1] == "0"
    screen.send("soupscope cens\t")
    screen.expect("soupscope census")


def test_each_shell_has_a_script_and_any_other_is_refused():
    assert "compdef" in output_of("completion", "zsh")
    assert "complete --command soupscope" in output_of("completion", "fish")
    assert "choose from bash zsh fish" in refusal("completion", "cmd")


def test_help_groups_the_options():
    _, world = output_of("watch", "--help").split("\nThe world:\n")
    world, screen = world.split("\nThe screen:\n")
    assert "--seed" in world and "--theme" in screen and "--seed" not in screen
