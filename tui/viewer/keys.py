"""The viewer's keys and help."""

from dataclasses import replace
from functools import partial

from soupscope.tui.app.keys import Action, Key

from .forking import Forking
from .selection import Selection
from .steering import Steering
from .tabs.base import Tab
from .tabs.switcher import Tabs
from .travel import Travel

FIRST_KEYS = "space left right tab s enter o"


def run_keys(
    steering: Steering, forking: Forking, has_births: bool, is_file: bool
) -> tuple[Key, ...]:
    go_on = Key("c", "Continue a run whose engine has stopped", steering.resume)
    if is_file:
        go_on = Key("c", "Continue this run in a fork", forking.ask_to_go_on)
    return (
        Key("space", "Pause or go on; in the past, replay from there", steering.pause),
        Key(". shift+right", "One epoch forwards", steering.step_forwards),
        Key("+ =", "Faster", partial(steering.change_pace, 1)),
        Key("- _", "Slower", partial(steering.change_pace, -1)),
        Key("B", "Pause and ring the bell at each birth", steering.toggle_birth_alarm, has_births),
        go_on,
        Key("d", "Quit, but leave the run going", steering.detach),
        Key("K", "Keep this run: never prune it", steering.keep),
        Key("f", "Fork a new run from this epoch", forking.ask_here),
        Key("F", "Run many futures of this epoch, or see their report", forking.ask_futures),
        Key("n", "New run from a preset", forking.choose_preset),
    )


def time_keys(travel: Travel, steering: Steering, tab: Tab) -> tuple[Key, ...]:
    def sideways(direction: int) -> None:
        if not tab.sideways(direction):
            travel.by_column(direction)

    return (
        Key(
            "left",
            "Rewind along the timeline; on a map, ledger or assembly, go left",
            partial(sideways, -1),
        ),
        Key("right", "Go forwards; on a map, ledger or assembly, go right", partial(sideways, 1)),
        Key(", shift+left", "One epoch back", steering.step_back),
        Key("e", "Go to an epoch", travel.ask_epoch),
        Key(")", "Go to the next event", partial(travel.to_next_event, 1)),
        Key("(", "Go to the event before", partial(travel.to_next_event, -1)),
        Key("}", "Zoom the timeline in", partial(travel.zoom, 1)),
        Key("{", "Zoom the timeline out", partial(travel.zoom, -1)),
        Key("l", "Return to the newest epoch", travel.to_newest),
        Key("escape", "Cancel a seek or a search", travel.cancel),
    )


def spare_keys(travel: Travel, steering: Steering) -> tuple[Key, ...]:
    """Each does nearly the job of a key that comes before it."""
    return (
        Key("<", "Rewind, as the arrow does, but on the map too", partial(travel.by_column, -1)),
        Key(">", "Go forwards along the timeline, on the map too", partial(travel.by_column, 1)),
        Key("t", "Go straight to one event, the transition", travel.to_transition),
        Key("b", "Pause and ring the bell at the transition", steering.toggle_alarm),
    )


def program_keys(tabs: Tabs, selection: Selection, debug: Action) -> tuple[Key, ...]:
    tab = tabs.current
    return (
        Key("down j", "Select the next row", partial(tab.move, 1)),
        Key("up k", "Select the row before", partial(tab.move, -1)),
        Key("pagedown", "Page down", partial(tab.turn_page, 1)),
        Key("pageup", "Page up", partial(tab.turn_page, -1)),
        Key("home", "First row", partial(tab.go_to_fraction, 0)),
        Key("end", "Last row", partial(tab.go_to_fraction, 1)),
        Key("g", "Go to a program by its number", selection.ask_slot),
        Key("enter", "Debug the selected meeting", debug),
        Key("y", "Copy the selected program", selection.copy),
        Key("/", "Search the soup for a pattern", tabs.within(tabs.census, tabs.census.ask_search)),
    )


def view_keys(tabs: Tabs) -> tuple[Key, ...]:
    on_map = partial(tabs.within, tabs.map)
    return (
        Key("tab", "Next view", partial(tabs.show_next, 1)),
        Key("shift+tab", "View before", partial(tabs.show_next, -1)),
        *tabs.number_keys(),
        Key("s", "Tell the story so far", partial(tabs.show, tabs.story)),
        Key("v", "Vary the view: another list, or other colours", tabs.current.vary),
        Key("z", "Zoom the map in", on_map(partial(tabs.map.zoom, 1))),
        Key("Z", "Zoom the map out", on_map(partial(tabs.map.zoom, -1))),
    )


def ancestry_keys(tabs: Tabs) -> tuple[Key, ...]:
    on_origin = partial(tabs.within, tabs.origin)
    on_soup = partial(tabs.within, tabs.soup)
    count_tokens = tabs.within(tabs.charts, tabs.charts.count_tokens)
    keys = (
        Key("o", "Find the origin of life", on_origin(tabs.origin.find_first)),
        Key("O", "Find the origin of the selected program", on_origin(tabs.origin.find_selected)),
        Key("S", "Find the origin of the selected species", tabs.find_origin_of_species),
        Key("a", "Assembly: how that replicator was put together", tabs.show_assembly),
        Key("x", "Colour the soup by where each byte came from", on_soup(tabs.soup.toggle_tracers)),
        Key("]", "Ask about the next byte", on_soup(partial(tabs.soup.pick_byte, 1))),
        Key("[", "Ask about the byte before", on_soup(partial(tabs.soup.pick_byte, -1))),
        Key("X", "Count tracer tokens by replay, and chart them", count_tokens),
    )
    return tuple(replace(key, is_offered=tabs.origin.is_offered) for key in keys)
