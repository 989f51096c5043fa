"""What makes a view true: it equals a fresh store's, or says why not, and that reason holds."""

import itertools
import re

EDITED = re.compile(r"the (?:family|region|metric|method) (\w+) has changed|"
                    r"runs of the \w+ (\w+) were made by \d+ different texts")


def settings(text):
    return dict(word.split("=") for word in text.split())


def versions(row):
    """By the definition's name."""
    return {key.partition(".")[2].lower(): version
            for key, version in settings(row.get("versions", "")).items()}


def differences(ours, fresh):
    return {name: (ours.get(name), fresh.get(name)) for name in ours.keys() | fresh.keys()
            if ours.get(name) != fresh.get(name)}


def check_current_rows(view, fresh, edited):
    # A row keeps the hash of the text that made it, and the swept values of earlier grids.
    for task in view.runs.keys() & fresh.runs.keys():
        row = view.runs[task]
        wrong = differences(row, fresh.runs[task])
        wrong.pop("texts", None)
        if edited & versions(row).keys():
            wrong = {name: wrong[name] for name in ("superseded", "last_job") if name in wrong}
        assert not wrong, f"{row['set']}, {row['variant']} differs in silence: {wrong}"


def check_earlier_rows(view, fresh):
    """Gives how many of them count beside the job's own."""
    earlier = [row for task, row in view.runs.items() if task not in fresh.runs]
    assert all(row["last_job"] == "0" for row in earlier), "an earlier row passes for current"
    now = {name: version for row in fresh.runs.values() for name, version in versions(row).items()}
    counted = [row for row in earlier if row["superseded"] == "0"]
    for row in counted:
        stale = [name for name, used in versions(row).items() if now.get(name, used) != used]
        assert not stale, f"a row of an older version of {stale} is not set apart"
    if earlier and not fresh.files:
        assert f"{len(earlier)} of the {len(view.runs)} rows" in view.said, view.said
    elif counted:
        assert f"includes {len(counted)} run" in view.said, view.said
    return len(counted)


def check(view, fresh, may_be_edited):
    """Gives the reasons why the view differs from the fresh one.

    `may_be_edited` names the definitions that have had two texts under one version.
    """
    edited = {(first or second).lower() for first, second in EDITED.findall(view.said)}
    assert edited <= may_be_edited, f"a false alarm: {view.said}"
    missing = len(fresh.runs.keys() - view.runs.keys())
    remaining = re.search(rf"is unfinished: (\d+) of {len(fresh.runs)} tasks remain", view.said)
    assert missing <= int(remaining[1] if remaining else 0), f"{missing} rows lack: {view.said}"
    check_current_rows(view, fresh, edited)
    reasons = {"edited": edited, "unfinished": remaining,
               "earlier jobs": check_earlier_rows(view, fresh)}
    if not any(reasons.values()):
        for path, table in fresh.files.items():
            pairs = itertools.zip_longest(view.files.get(path, []), table, fillvalue={})
            for ours, theirs in pairs:
                assert ours == theirs, f"{path} differs in silence: {differences(ours, theirs)}"
    return [reason for reason, holds in reasons.items() if holds]
