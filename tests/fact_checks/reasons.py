"""A reason's facts, held to whole epochs that are run and named with no sample in between."""

import numpy as np

from soupscope.core import execute
from soupscope.core.findings.species import species_of_each
from soupscope.core.simulation.soup import order_at


def names_in(world, programs):
    return np.array([name or "" for name in species_of_each(world.language, programs, world.steps)])


def share_of(soup, species):
    return np.mean(names_in(soup.world, soup.programs) == species)


def pairs_of(soup):
    order = order_at(soup, soup.epoch)
    return order.slots.reshape(-1, 2)[: order.runs].copy()


def left_by_side(soup, species, partner):
    """The members that each meeting of one with that partner leaves, as A and as B. It advances."""
    pairs = pairs_of(soup)
    before = names_in(soup.world, soup.programs)[pairs]
    soup.advance()
    left = (names_in(soup.world, soup.programs)[pairs] == species).sum(axis=1)
    return [
        left[(before[:, side] == species) & (before[:, 1 - side] == partner)] for side in (0, 1)
    ]


def members_after(world, tape, species):
    halves = np.frombuffer(execute(world.lang, tape, world.steps).tape, np.uint8).reshape(2, -1)
    return int((names_in(world, halves) == species).sum())


def advance_without(soup, species, byte):
    """With that byte made inert in every program that is no member."""
    is_other = names_in(soup.world, soup.programs) != species
    soup.programs[(soup.programs == byte) & is_other[:, None]] = soup.world.language.bland_byte
    soup.advance()


def advance_with_first_move(soup, species):
    """With every member that would go second put first."""
    is_member = names_in(soup.world, soup.programs) == species
    pairs = pairs_of(soup)
    turned = pairs[is_member[pairs[:, 1]] & ~is_member[pairs[:, 0]]]
    soup.programs[turned] = soup.programs[turned[:, ::-1]]
    soup.advance()
