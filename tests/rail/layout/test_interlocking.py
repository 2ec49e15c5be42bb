"""Mistakes in a layout's switches, signals, spans and towerman."""

import shutil

import pytest

from tests.support import ROOT
from wayside.site import load_site
from wayside.text.diagnostics import InputError


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("branch: plant", "branch: plnt", "there is no track `plnt`"),
        ("branch: plant", "branch: southward", "a switch joins two tracks"),
        ("opens: south", "opens: east", "there is no direction `east`"),
        ("at: 350ft", "at: 3500ft", "beyond the end of track `plant`"),
        ("  switch_7: {", "  derail_7: {", "no output `derail_7_to_normal`"),
        ("  switch_7: {", "  switch_6: {", "already the name of one of the switches"),
        ("proceed: signal_2_proceed", "proceed: bridge_tr", "no output `bridge_tr`"),
        ("lever: lever_12", "lever: lever_13", "there is no command `lever_13_normal`"),
        (", lever: lever_11", "", "the towerman has no lever for `switch_11`"),
        ("release: uv", "lower: uv", "not clear what moves this span"),
        ("extent: [-150ft, 150ft]", "extent: [150ft, 150ft]", "has no length"),
        ("locked: bridge_locked", "locked: uv", "no input `uv`"),
        ("first: trap_reset", "first: boat_signal", "not momentary"),
        ("normal: [switch_6, switch_12]", "normal: [switch_7]", "also listed as normal"),
    ],
)
def test_mistake_is_reported_in_the_layout(tmp_path, right, wrong, message):
    folder = shutil.copytree(ROOT / "config/joliet", tmp_path / "config/joliet")
    shutil.copytree(ROOT / "io_maps", tmp_path / "io_maps")
    layout = folder / "layout.yaml"
    layout.write_text(layout.read_text().replace(right, wrong, 1))
    with pytest.raises(InputError) as raised:
        load_site(folder)
    found = next(d for d in raised.value.diagnostics if message in d.message)
    assert found.span.source.name.endswith("layout.yaml")
