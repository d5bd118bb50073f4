"""All that is measured of a soup on a run's schedule."""

from soupscope.core.languages.habitats import Feature
from soupscope.core.simulation.entropy import entropy_of
from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.simulation.world import World

from .census import replicator_share
from .families import Families, sample_of
from .measure import Measure
from .tokens import token_counts

_FAMILY_SAMPLE = 4096
_FAMILIES_KEPT = 6


def measure_of(world: World, state: SoupState) -> Measure:
    language, entropy = world.language, entropy_of(state.programs)
    families, share = {}, None
    if language.habitat.offers(Feature.FAMILIES):
        sample = sample_of(state.programs, _FAMILY_SAMPLE)
        found = Families(language, sample).commonest(_FAMILIES_KEPT)
        families = {family.code.hex(): round(family.count / len(sample), 4) for family in found}
    if language.habitat.offers(Feature.SCORES):
        share = round(replicator_share(world, state.programs), 4)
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
