"""A .soup file may be damaged, or come from a stranger."""

import hashlib
import random
import shutil
import struct
from pathlib import Path

import pytest
from run_files import rewritten

from interface import FORMATS
from soupscope.core import open_run
from soupscope.core.runs import catalog
from soupscope.core.runs.parents import parent_of
from soupscope.core.runs.store.run_file import LARGEST_FILE, Part
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import no_progress
from support import LIVELY, make_run


@pytest.fixture
def file(file_cache):
    return Path(shutil.copy(FORMATS / "fork-1.soup", "f.soup"))


def refusal_of(file):
    with pytest.raises(InputError) as refused:
        open_run(file)
    assert str(refused.value).startswith("f.soup ")
    return str(refused.value)


def flipped(data, at, chance):
    return data[:at] + bytes([data[at] ^ chance.randrange(1, 256)]) + data[at + 1 :]


def test_any_damage_is_refused_before_anything_is_written(file, file_cache):
    data = file.read_bytes()
    chance = random.Random(1)
    for at in [*range(64), *chance.sample(range(len(data)), 200)]:
        for spoilt in (data[:at], flipped(data, at, chance), data + data[: at + 1]):
            file.write_bytes(spoilt)
            words = refusal_of(file)
            assert "is damaged" in words or (8 <= at < 16 and "upgrade" in words)
    assert not file_cache.exists()


def test_damage_behind_a_fresh_checksum_is_refused_or_harmless(file):
    data = file.read_bytes()
    chance = random.Random(2)
    refused = 0
    for _ in range(150):
        body = flipped(data[56:], chance.randrange(len(data) - 56), chance)
        file.write_bytes(data[:24] + hashlib.sha256(body).digest() + body)
        try:
            open_run(file).soup(12)
        except InputError:
            refused += 1
    assert refused > 100


def test_a_newer_format_and_a_huge_file_are_refused_by_the_header(file):
    data = file.read_bytes()
    file.write_bytes(data[:8] + struct.pack("<Q", 2) + data[16:])
    assert "version 2, and this soupscope reads up to 1" in refusal_of(file)
    with file.open("wb") as stream:
        stream.write(data)
        stream.truncate(LARGEST_FILE + 10**8)
    assert "may have 300" in refusal_of(file)


def in_world(**settings):
    return lambda rows: rows[0]["world"].update(settings)


def in_settings(**settings):
    return lambda rows: rows[0].update(settings)


def nested(depth):
    return Part.of(b'{"a":' * depth + b"1" + b"}" * depth)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"measures": Part(10**12, b"")}, "of measures, and a .soup file may have 200"),
        ({"measures": Part(10, Part.of(bytes(10**7)).data)}, "cannot be unpacked"),
        ({"measures": Part.of(b"\n" * 200_001)}, "200,001 measures"),
        ({"events": Part.of(b"\n" * 20_001)}, "20,001 events"),
        ({"measures": lambda rows: rows.pop(3)}, "measures are missing"),
        ({"measures": lambda rows: rows[-1].update(epoch=2**50)}, "measures are missing"),
        ({"measures": lambda rows: rows.reverse()}, "out of order"),
        ({"events": lambda rows: rows[0].update(epoch=61)}, "outside its epochs"),
        ({"reasons": nested(17)}, "levels of nesting"),
        ({"reasons": nested(100_000)}, "no JSON object"),
        ({"origins": Part.of(b'{"chain":[{"program":"00"}]}')}, "cannot have"),
        ({"origins": Part.of(b'{"chain":[{"slot":1024}]}')}, "cannot have"),
        ({"settings": in_settings(given_epochs=[10, 11])}, "not those that its settings name"),
        ({"settings": in_settings(source="x" * 2001)}, "2,001 characters"),
        ({"settings": in_settings(format=99)}, "newer soupscope"),
        (
            {"settings": in_settings(world={"lang": "bff", "num": 2**24}, disk_budget=2**40)},
            "one soup",
        ),
        ({"settings": in_world(lang="wide.TOML")}, "name of a file"),
        ({"parent_world": lambda world: world.update(lang="wide.TOML")}, "name of a file"),
        ({"parent_world": lambda world: world.update(num=2**24)}, "differ in size"),
    ],
)
def test_what_is_past_a_limit_or_unsound_is_refused(file, file_cache, changes, words):
    shutil.copy(FORMATS / "release-2" / "wide.toml", "wide.TOML")
    assert words in refusal_of(rewritten(file, **changes))
    assert not file_cache.exists()


@pytest.mark.parametrize("has_parent", [True, False])
def test_a_parent_that_the_file_names_is_not_looked_for(file, has_parent):
    parent = make_run("r", 10, **LIVELY)

    def point_at_it(rows):
        rows[0]["source"] = f"forked from {parent.path} at epoch 10, with edits"
        rows[0]["parent"] |= {"path": str(parent.path), "identity": None}
        rows[0]["parent"] = rows[0]["parent"] if has_parent else None

    run = catalog.open_run(str(rewritten(file, settings=point_at_it)))
    assert parent_of(run, no_progress) is None


def test_the_senders_disk_budget_is_not_obeyed(file):
    rewritten(file, settings=in_settings(disk_budget=2**60))
    assert catalog.open_run("f.soup").settings.disk_budget == 512_000_000
