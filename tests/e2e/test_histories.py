"""After any edit, stop, kill or merge, a report is that of a fresh store, or says why not."""

import copy
from pathlib import Path

import pytest
from histories import truth, views
from python_package import python


def test_random_histories_leave_a_true_report():
    lines = python("-m", "histories", 25, cwd=Path(__file__).parent).splitlines()
    counts = {name: int(count) for count, name in (line.split(" ", 1) for line in lines)}
    assert counts["checks equal to a fresh store"] >= 25
    assert counts.keys() >= {"edits taken back", "sweeps stopped", "sweeps killed", "merges",
                             "checks that said: edited", "checks that said: unfinished"}


ROW = {"set": "own", "variant": "mine", "versions": "method.MINE=user2", "objective": "1",
       "superseded": "0", "last_job": "1"}


@pytest.mark.parametrize("spoil", [
    lambda view: view.runs["a"].update(objective="2"),
    lambda view: view.runs.clear(),
    lambda view: view.runs.update(b={**ROW, "last_job": "0"}),
    lambda view: view.files["table"][0].update(mean="2"),
    lambda view: setattr(view, "said", "the method MINE has changed")])
def test_the_check_notices_a_silent_difference_or_a_false_alarm(spoil):
    fresh = views.View("", {"a": ROW}, {"table": [{"mean": "1"}]})
    view = copy.deepcopy(fresh)
    assert truth.check(view, fresh, set()) == []
    spoil(view)
    with pytest.raises(AssertionError):
        truth.check(view, fresh, set())
