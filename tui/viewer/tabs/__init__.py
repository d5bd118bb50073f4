"""The views that take turns in the middle of the viewer."""

from .census import CensusTab
from .charts import ChartsTab
from .map import MapTab
from .origin import OriginTab
from .soup import SoupTab
from .tape import TapeTab

TABS = (SoupTab, CensusTab, MapTab, ChartsTab, TapeTab, OriginTab)
