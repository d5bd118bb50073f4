"""Counting a run's tracer tokens."""

from soupscope.core.measures.tokens import token_counts
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.measure_log import all_measures
from soupscope.core.runs.store.notes import TokenCounts, read_tokens, write_tokens
from soupscope.core.simulation.soup import state_of
from soupscope.core.support.progress import Progress, part_of


def count_tokens(replayer: Replayer, progress: Progress) -> TokenCounts:
    """At every measured epoch: as the engine counted them, or else by replay, which is kept."""
    counts = read_tokens(replayer.run)
    measures = {row.epoch: row.tokens for row in all_measures(replayer.run)}
    # In a run that was given several soups, an earlier release counted afresh from each.
    if len(replayer.run.settings.given_epochs) <= 1:
        counts |= {epoch: (tokens[0], tokens[1]) for epoch, tokens in measures.items() if tokens}
    if missing := sorted(measures.keys() - counts.keys()):
        for index, epoch in enumerate(missing):
            soup = replayer.soup_at(
                epoch, part_of(progress, index / len(missing), (index + 1) / len(missing))
            )
            counts[epoch] = token_counts(state_of(soup))
        write_tokens(replayer.run, counts)
    return {epoch: counts[epoch] for epoch in measures}
