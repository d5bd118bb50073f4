"""A viewer must never be given half of one published soup and half of another."""

import os
import threading
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from soupscope.core.runs.creation import plan_fresh
from soupscope.core.runs.engine.launch import Goal, claim
from soupscope.core.runs.engine.loop import Engine
from soupscope.core.runs.store import live
from soupscope.core.runs.store.live import Publisher, read_live
from soupscope.core.runs.store.messages import Phase, Status, read_status, write_status
from soupscope.core.simulation.snapshot import Order, Snapshot, empty_programs
from soupscope.core.support.ownership import Claim
from support import make_run, wait_until


@pytest.fixture
def run():
    return plan_fresh({"num": 4096}, {}).create(Path("r"))


def marked(run, epoch):
    """A snapshot of which every part shows its epoch."""
    programs = np.full((run.world.num, 64), epoch % 256, np.uint8)
    return Snapshot(
        run.world, epoch, epoch, programs, Order(np.full(4096, epoch, np.uint32), epoch)
    )


def assert_whole(snapshot):
    epoch = snapshot.epoch
    assert (snapshot.ops, snapshot.order.runs) == (epoch, epoch)
    assert (snapshot.order.slots == epoch).all() and (snapshot.programs == epoch % 256).all()


def test_the_newest_soup_is_read_once(run):
    assert read_live(run) is None
    publisher = Publisher(run)
    for epoch in (1, 2, 3):
        publisher.publish(marked(run, epoch))
        assert read_live(run).epoch == epoch
        assert_whole(read_live(run))
    assert read_live(run, known_epoch=3) is None


def test_a_slot_that_is_rewritten_during_the_read_is_not_believed(run, monkeypatch):
    publisher = Publisher(run)
    publisher.publish(marked(run, 1))

    def overtake(world):
        """The reader has chosen its slot, and asks for memory to read it into."""
        publisher.publish(marked(run, 2))
        publisher.publish(marked(run, 3))
        return empty_programs(world)

    monkeypatch.setattr(live, "empty_programs", overtake)
    assert read_live(run) is None


def test_a_slot_that_is_half_written_is_passed_over(run):
    publisher = Publisher(run)
    for epoch in (1, 2):
        publisher.publish(marked(run, epoch))

    class Interrupted:
        @property
        def data(self):
            assert_whole(read_live(run))
            raise InterruptedError

    with pytest.raises(InterruptedError):
        publisher.publish(replace(marked(run, 3), programs=Interrupted()))
    assert read_live(run).epoch == 2


def test_a_new_header_over_part_of_an_old_soup_is_not_believed(run):
    """As a network file system may show it."""
    publisher = Publisher(run)
    publisher.publish(marked(run, 1))
    old = run.live.read_bytes()
    for epoch in (2, 3):
        publisher.publish(marked(run, epoch))
    run.live.write_bytes(run.live.read_bytes()[:-4096] + old[-4096:])
    assert read_live(run) is None


def test_a_file_cut_short_gives_nothing(run):
    Publisher(run).publish(marked(run, 1))
    os.truncate(run.live, run.live.stat().st_size - 1)
    assert read_live(run) is None


def test_racing_a_real_writer(run):
    done = threading.Event()

    def write():
        publisher = Publisher(run)
        for epoch in count(1):
            publisher.publish(marked(run, epoch))
            if done.is_set():
                return

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for _ in range(200):
            assert_whole(wait_until(lambda: read_live(run)))
    finally:
        done.set()
        writer.join()


def test_a_status_that_no_engine_stands_behind_is_a_death(run):
    write_status(run, Status(phase=Phase.RUNNING))
    with Claim.take(run.engine_signs):
        assert read_status(run).phase == Phase.RUNNING
    assert read_status(run).phase == Phase.DIED


def test_a_request_to_stop_is_not_lost_while_the_engine_looks_for_one():
    run = make_run(epochs=1)

    class SignalledMeanwhile(type(run.stop_request)):
        def exists(self):
            engine.stop_requested = True
            return False

    run.stop_request = SignalledMeanwhile(run.stop_request)
    with claim(run, Goal(5000)):
        engine = Engine(run)
        assert engine.serve().phase == "stopped"
