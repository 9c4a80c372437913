"""What has been released does not change. `python -m tests.surface` pins what is new, and never alters a pin."""

import pytest

from tests import surface


def test_the_public_surface_is_the_one_pinned():
    assert surface.names() == surface.pinned_names()


def test_every_editions_answers_are_those_pinned():
    assert dict(surface.answers()) == pytest.approx(surface.pinned_answers(), rel=1e-10, abs=1e-12)
