"""The runs that the tests of the reference engine import from here."""

from tests.spec.runs import watched_play as play
from tests.spec.runs import watched_replay as replay

__all__ = ["play", "replay"]
