"""Which events matter, on made-up stories."""

from soupscope.core import World
from soupscope.core.events.event import Event
from soupscope.core.events.kinds import KINDS, EventKind, OnlySentence
from soupscope.core.story.highlights import birth_of_life_at, highlights_of


def story(text):
    """Such as `birth 3, rise 9`."""
    words = [part.split() for part in text.split(",")]
    facts = OnlySentence(text="")
    return [Event(int(epoch), EventKind(kind), facts, World().language) for kind, epoch in words]


def test_life_dates_from_the_last_birth_unless_it_has_died_out_since():
    events = story("birth 10, extinction 20, birth 90, rise 95, extinction 200")
    births = [birth_of_life_at(events, epoch) for epoch in (9, 10, 19, 20, 89, 90, 199, 200)]
    assert [each and each.epoch for each in births] == [None, 10, 10, None, None, 90, 90, None]


def test_kinds_rank_from_the_transition_down_to_an_extinction():
    ranked = sorted(EventKind, key=lambda kind: KINDS[kind].rank)
    assert ranked[:6] == ["transition", "birth", "takeover", "spread", "fall", "rise"]
    assert ranked[6:] == ["decay", "balance", "drift", "extinction"]
    events = story("birth 1, rise 2, transition 3, takeover 4, fall 5, spread 5")
    events += story("drift 6, balance 7, decay 8, extinction 9")
    for most in range(1, 11):
        chosen = highlights_of(events, most)
        assert {event.kind for event in chosen} == set(ranked[:most])
        assert chosen == [event for event in events if event in chosen]


def test_the_first_of_each_kind_comes_before_the_second_of_any():
    events = story("takeover 1, takeover 2, rise 3")
    assert highlights_of(events, 2) == story("takeover 1, rise 3")


def test_a_birth_that_came_to_nothing_gives_way_to_the_one_that_did_not():
    events = story("birth 1, extinction 2, birth 70, rise 80, rise 90")
    assert highlights_of(events, 3) == story("birth 70, rise 80, rise 90")
    assert highlights_of(events[:3], 2) == story("birth 1, extinction 2")
