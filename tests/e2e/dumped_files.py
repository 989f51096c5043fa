"""Drives dump_file, which prints what the readers make of a file."""

import json
import subprocess

import numpy as np
from scipy import sparse


def as_matrix(fields):
    if "dense" in fields:
        return np.reshape(fields["dense"], fields["shape"])
    if "indptr" not in fields:
        return fields
    matrix = sparse.csr_matrix((fields["data"], fields["indices"], fields["indptr"]),
                               fields["shape"], dtype=float)
    assert matrix.has_canonical_format and matrix.data.all()
    return matrix


def same(found, expected):
    found, expected = (sparse.csr_matrix(matrix, dtype=float) for matrix in (found, expected))
    return found.shape == expected.shape and (found != expected).nnz == 0


class Readers:
    def __init__(self, program):
        self.program = program

    def run(self, reader, path, options):
        settings = [f"{name}={value}" for name, value in options.items()]
        done = subprocess.run([self.program, reader, path, *settings], capture_output=True,
                              text=True, errors="replace", timeout=60)
        assert all(f": {path}: " in line for line in done.stderr.splitlines()), done.stderr
        return done

    def __call__(self, reader, path, warning=None, **options):
        """There must be no warning, or one that holds `warning`."""
        done = self.run(reader, path, options)
        assert done.returncode == 0, done.stderr
        assert done.stderr == "" if warning is None else warning in done.stderr, done.stderr
        return json.loads(done.stdout, object_hook=as_matrix)

    def refusal(self, reader, path, **options):
        done = self.run(reader, path, options)
        assert done.returncode == 2 and done.stderr.count("\n") == 1, done.stderr
        return done.stderr
