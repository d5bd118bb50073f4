"""story."""

import textwrap
import time
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from soupscope.core.support.errors import InputError
from soupscope.core.support.units import counted
from soupscope.tui.options.common import Json
from soupscope.tui.options.display import ProductionChoices

from .printing import flush, page_size, print_json, progress, result, tell
from .run_labels import label_of, named_answer, trouble_with

if TYPE_CHECKING:
    from soupscope.core.events.event import Event
    from soupscope.core.measures.measure import Measure
    from soupscope.core.runs.store.directory import RunDirectory
    from soupscope.core.runs.store.reason_notes import Reasons
    from soupscope.core.story.follower import StoryFollower

_POLL_EVERY = 0.2
_MARGIN = 22


def story(
    names: Annotated[list[str], Argument(metavar="RUN...", help="Runs, or folders of runs.")],
    *,
    as_json: Json = False,
    follow: Annotated[
        bool, Option("--follow", "-f", help="Print events as they come, until all have stopped.")
    ] = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Record a film of the highlights."),
    ] = None,
    recording: ProductionChoices,
) -> None:
    """Print what happened in a run: births, extinctions, its species, and why they won."""
    from soupscope.core.api.runs import event_answer
    from soupscope.core.runs.catalog import locate, open_run
    from soupscope.core.runs.folders import runs_named
    from soupscope.core.runs.store.messages import read_status
    from soupscope.core.story.remarks import watch_lag

    if output and (as_json or follow):
        raise InputError(f"--output contradicts {'--json' if as_json else '--follow'}; drop one")
    if len(names) > 1 or (locate(names[0]) is None and Path(names[0]).is_dir()):
        if output:
            runs_named(names)  # a name that is wrong is the better complaint
            raise InputError("--output films one run; give just one")
        if follow:
            _follow_several(names, as_json)
        else:
            _tell_each(runs_named(names), as_json)
        return
    run = open_run(names[0])
    production = recording.production(output, title=f"The story of {run.title}") if output else None
    told = told_story(run)
    events = _explained(run, told)
    if production:
        from soupscope.tui.scripting.film import act_story
        from soupscope.tui.scripting.stage import record_on_stage
        from soupscope.tui.viewer.screen import ViewerScreen

        with progress(f"Filming {run.name}") as report:
            direct = partial(act_story, report=report)
            record_on_stage(production, lambda: ViewerScreen(run), direct)
        tell(f"Wrote {output}")
    elif follow:
        _follow(run, told, as_json)
    elif as_json:
        print_json([event_answer(run, event) for event in events])
        if lag := watch_lag(read_status(run)):
            tell(lag)
    else:
        _print_story(run, told, run.title)


def whole_story(run: "RunDirectory") -> "tuple[Event, ...]":
    return told_story(run).refresh()


def told_story(run: "RunDirectory") -> "StoryFollower":
    """What no engine told is found by replay first."""
    from soupscope.core.story.follower import StoryFollower
    from soupscope.core.story.replayed import read_replayed
    from soupscope.core.story.spans import untold_spans

    if not (spans := untold_spans(run, read_replayed(run))):
        return StoryFollower(run)

    from soupscope.core.story import replaying

    epochs = sum(last - first for first, last in spans)
    with progress(f"Replaying {epochs:,} epochs for their story") as report:
        return replaying.told_story(run, report)


def _explained(run: "RunDirectory", told: "StoryFollower") -> "tuple[Event, ...]":
    """Its events, with the reasons that no engine found."""
    told.refresh()
    if events := told.unexplained:
        with progress(f"Replaying for the reasons of {counted(len(events), 'event')}") as report:
            from soupscope.core.runs.replay import Replayer
            from soupscope.core.story.reasoning import replay_reasons

            told.adopt_reasons(replay_reasons(Replayer(run), events, report))
    return told.refresh()


def _with_standing(run: "RunDirectory", last: "Measure | None", known: "Reasons") -> "Reasons":
    from soupscope.core.story.remarks import standing_subject

    subject = standing_subject(run.world, last)
    if subject is None or subject in known:
        return known
    flush()
    with progress(f"Counting the meetings after epoch {subject.epoch:,}") as report:
        from soupscope.core.runs.replay import Replayer
        from soupscope.core.story.reasoning import replay_standing

        return {subject: replay_standing(Replayer(run), subject, report)}


def _tell_each(paths: Sequence[Path], as_json: bool) -> None:
    """As JSON, it is one list. A run that cannot be read is named, and the others are told."""
    from soupscope.core.runs.catalog import open_at

    answers = []
    told_runs = 0
    for path in paths:
        try:
            run = open_at(path)
            told = told_story(run)
            events = _explained(run, told)
        except (InputError, OSError) as error:
            tell(f"soupscope: {trouble_with(path, error)}")
            continue
        if as_json:
            answers += [named_answer(run, event) for event in events]
        else:
            if told_runs:
                result()
            _print_story(run, told, label_of(path))
        told_runs += 1
    if as_json:
        print_json(answers)
    if told_runs < len(paths):
        raise Exit(1)


def _print_story(run: "RunDirectory", told: "StoryFollower", name: str) -> None:
    from soupscope.core.runs.mending import whole_measures
    from soupscope.core.runs.store.event_log import read_watch
    from soupscope.core.runs.store.messages import read_status
    from soupscope.core.runs.store.reach import latest_epoch
    from soupscope.core.story.remarks import doubts, no_events, opening_remarks, standing_remarks

    world = run.world
    epochs = f"epochs {run.settings.first_epoch:,} to {latest_epoch(run):,}"
    result(f"{name}: {world.language.short_name}, seed {world.seed}, {world.extent}, {epochs}")
    with progress("Reading the measures") as report:
        rows = map(told.replayed.completed, whole_measures(run, report))
    first = next(rows, None)
    last = max(rows, key=lambda row: row.epoch, default=first)
    _print_remarks(opening_remarks(run.settings, first, told.events))
    if not told.events:
        result(no_events(run.settings))
    _print_events(run, told.events)
    result()
    _print_remarks(standing_remarks(world, last, _with_standing(run, last, told.reasons)))
    _print_remarks(doubts(told.events, read_status(run), read_watch(run).skipped))


def _print_remarks(remarks: Iterable[str]) -> None:
    for remark in remarks:
        for line in textwrap.wrap(remark, page_size()[0] - 1, break_on_hyphens=False):
            result(line)


def _print_events(run: "RunDirectory", events: "Iterable[Event]", heading: str = "") -> None:
    from soupscope.core.runs.meetings import command_for_event, debug_command

    wrap = partial(textwrap.wrap, width=page_size()[0] - _MARGIN - 1)
    for event in events:
        result()
        if heading:
            result(heading)
        first, *rest = wrap(event.what) or [""]
        rest += [*wrap(event.why), command_for_event(run, event)]
        if example := event.reason and event.reason.example:
            rest.append(debug_command(run, example.epoch, example.slot))
        result(f"{event.epoch:>8,}  {event.kind}".ljust(_MARGIN - 1) + f" {first}")
        for line in rest:
            result(" " * _MARGIN + line)


def _follow(run: "RunDirectory", follower: "StoryFollower", as_json: bool) -> None:
    printed = set[object]()
    is_running = True
    while is_running:
        is_running = run.is_running()  # asked first, so that an engine's last events are not missed
        news = [event for event in _explained(run, follower) if event.key not in printed]
        printed.update(event.key for event in news)
        _print_news(run, news, as_json)
        time.sleep(_POLL_EVERY if is_running else 0)
    tell(f"{run.name} is not running, so that is all.")


def _follow_several(names: Sequence[str], as_json: bool) -> None:
    from .story_following import Following

    following = Following(names, told_story, _explained)
    is_running = True
    while is_running:
        is_running = following.look_for_runs()  # first, so that no engine's last events are missed
        for run, news in following.news():
            _print_news(run, news, as_json, heading=label_of(run.location))
        time.sleep(_POLL_EVERY if is_running else 0)
    tell("None of them is running, so that is all.")


def _print_news(
    run: "RunDirectory", events: "Sequence[Event]", as_json: bool, heading: str = ""
) -> None:
    """As JSON, an event is a line."""
    if as_json:
        for event in events:
            print_json(named_answer(run, event))
    else:
        _print_events(run, events, heading)
    flush()
