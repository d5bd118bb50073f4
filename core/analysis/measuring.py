"""All that is measured of a soup on a run's schedule."""

from ..entropy import entropy_of
from ..runs.measures import Measure
from ..snapshot import SoupState
from ..world import World
from .census import replicator_share
from .families import Families, sample_of
from .tracers import token_counts

_FAMILY_SAMPLE = 4096
_FAMILIES_KEPT = 6


def measure_of(world: World, state: SoupState) -> Measure:
    language, entropy = world.language, entropy_of(state.programs)
    families, share = {}, None
    if language.habitat.has_pairs:
        sample = sample_of(state.programs, _FAMILY_SAMPLE)
        found = Families(language, sample).commonest(_FAMILIES_KEPT)
        families = {family.code.hex(): round(family.count / len(sample), 4) for family in found}
        share = round(replicator_share(language, state.programs), 4)
    return Measure(
        state.epoch,
        state.ops,
        entropy.brotli_size,
        entropy.shannon,
        entropy.high_order,
        zeros=int(entropy.counts[0]),
        instructions={
            k: int(entropy.counts[list(v)].sum()) for k, v in language.instructions.items()
        },
        replicators=share,
        families=families,
        tokens=None if state.origins is None else list(token_counts(state)),
    )
