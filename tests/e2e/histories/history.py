"""One seeded history: edits, and sweeps that finish, stop, are killed or are merged."""

import collections
import random
import signal
from dataclasses import replace

from . import truth, views
from .study import DEFINITIONS, FIRST_STUDIES, edited

FAULTS = ["journal-created:1", "journal-written:1", "journal-written:2", "journal-synced:1",
          "journal-synced:2", "fold-copied:1", "fold-filled:1", "fold-renamed:1", "fold-removed:1"]


class History:
    # What a fresh store shows of each study that any history has met.
    fresh_views = {}

    def __init__(self, seed, folder):
        self.random, self.folder = random.Random(seed), folder
        self.studies, self.log = [self.random.choice(FIRST_STUDIES)], []
        # The store knows one of these: a sweep may be killed before it has written its job down.
        self.known = []
        self.fresh_stores = {}
        self.counts = collections.Counter()

    @property
    def study(self):
        return self.studies[-1]

    def command(self, *words, statuses=(0,), **environment):
        status, said = views.command(self.folder, *words, **environment)
        self.log.append(f"{' '.join(map(str, words))} {environment or ''} -> {status}")
        assert status in statuses, said
        return status

    def fresh_store(self, study):
        if study not in self.fresh_stores:
            self.fresh_stores[study] = name = f"fresh-{len(self.fresh_stores)}.h5"
            study.write(self.folder)
            self.command("run", "job.toml", "--store", name)
            self.study.write(self.folder)
        return self.fresh_stores[study]

    def fresh(self, read, study):
        if (read, study) not in self.fresh_views:
            self.fresh_views[read, study] = read(self.folder, self.fresh_store(study), False)
        return self.fresh_views[read, study]

    def texts(self, name):
        """The definition's texts so far, by version."""
        texts = collections.defaultdict(set)
        for study in self.studies:
            texts[getattr(study, name).version].add(getattr(study, name))
        return texts.values()

    def edit(self):
        before = self.study
        if len(self.studies) > 1 and self.random.random() < 0.25:
            study = self.random.choice(self.studies[:-1])
            self.counts["edits taken back"] += 1
        else:
            study = before
            for _ in range(self.random.choice([0, 1, 1, 1, 2, 3])):
                study = edited(study, self.random)
                self.counts["edits"] += 1
        self.log.append(f"edit {truth.differences(vars(before), vars(study))}")
        self.studies.append(study)
        study.write(self.folder)

    def run(self, *options, statuses=(0,), **environment):
        status = self.command("run", "job.toml", *options, statuses=statuses, **environment)
        self.known = [self.study, *self.known * (status == -signal.SIGKILL)]
        self.counts[{0: "sweeps finished", 75: "sweeps stopped"}.get(status, "sweeps killed")] += 1

    def stop(self, number=signal.SIGUSR1):
        self.run("--checkpoint-every", "0.001", statuses=(0, 75, -signal.SIGKILL),
                 INTERRUPT=f"{self.random.randint(1, 12)} {number:d}")

    def kill(self):
        if self.random.random() < 0.4:
            return self.stop(signal.SIGKILL)
        self.run(statuses=(0, -signal.SIGKILL), DCSWEEP_FAULT=self.random.choice(FAULTS))

    def merge(self, study):
        """Rows of two texts of a definition are a conflict, for which the status is 1."""
        self.command("merge", self.fresh_store(study), "-o", "sweep.h5", statuses=(0, 1))
        self.counts["merges"] += 1

    def finish_elsewhere(self):
        self.stop()
        self.merge(self.study)

    def merge_an_earlier_store(self):
        self.merge(self.random.choice(self.studies))
        self.run()

    def check(self, last_job):
        """Gives the reasons that the report or `load` has to differ from a fresh store's."""
        unversioned = {name for name in DEFINITIONS if max(map(len, self.texts(name))) > 1}
        reasons = set()
        for read in views.report, views.load:
            view = read(self.folder, "sweep.h5", last_job)
            failures = []
            for study in self.known:
                try:
                    reasons.update(truth.check(view, self.fresh(read, study), unversioned))
                    break
                except AssertionError as failure:
                    failures.append(failure)
            else:
                raise AssertionError(f"{read.__name__}, {last_job=}: {failures[0]}")
        self.counts.update(f"checks that said: {reason}" for reason in reasons)
        self.counts["checks equal to a fresh store"] += not reasons
        return reasons

    def settle(self, reasons):
        """Does as the warnings advise, after which nothing is left to excuse."""
        if "unfinished" in reasons or len(self.known) > 1:
            self.run()
            reasons = self.check(last_job=True)
            assert "unfinished" not in reasons
        if "edited" in reasons:
            results = [{replace(text, padding="") for text in texts}
                       for name in DEFINITIONS for texts in self.texts(name)]
            is_harmless = max(map(len, results)) == 1
            self.run(*["--accept", "all"] if is_harmless else ["--rerun", "text=changed"])
            assert not self.check(last_job=True), "the advice did not cure the store"

    def play(self, steps):
        self.study.write(self.folder)
        self.random.choice([self.run, self.run, self.stop])()
        for _ in range(steps):
            self.edit()
            self.random.choice([self.run, self.run, self.run, self.stop, self.kill,
                                self.finish_elsewhere, self.merge_an_earlier_store])()
            reasons = self.check(last_job=False)
            # Beside the rows of earlier jobs, only --last-job has tables to compare.
            if "earlier jobs" in reasons:
                reasons = self.check(last_job=True)
        self.settle(reasons)
