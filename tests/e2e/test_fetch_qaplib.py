"""scripts/fetch-qaplib, against archives on disk and a server on loopback."""

import functools
import http.server
import io
import os
import subprocess
import sys
import tarfile
import threading

import pytest


def pack(path, files):
    with tarfile.open(path, "w:gz", compresslevel=1) as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return path


@pytest.fixture
def qaplib(shared):
    return lambda suffix: {f"qap/{path.name}": path.read_bytes()
                           for path in (shared / "qaplib").glob(f"*{suffix}")}


@pytest.fixture
def fetch(root, tmp_path):
    def run(*arguments):
        command = [sys.executable, root / "scripts/fetch-qaplib", tmp_path / "out", *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=60,
                              env={**os.environ, "no_proxy": "127.0.0.1"})
    return run


@pytest.fixture
def site(tmp_path):
    folder = tmp_path / "site"
    (folder / "uploads").mkdir(parents=True)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield folder, f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_follows_the_pages_links_and_unpacks_everything(fetch, site, qaplib, shared, tmp_path):
    folder, url = site
    pack(folder / "uploads/qapdata.tar.gz", qaplib(".dat"))
    pack(folder / "qapsoln.tar.gz", qaplib(".sln"))
    (folder / "index.html").write_text('<a href="/uploads/qapdata.tar.gz">data</a>')
    done = fetch("--url", url)
    assert done.returncode == 0, done.stderr
    assert "136 of 136 instances and 128 solutions" in done.stdout
    for name in ("tai256c.dat", "bur26a.sln"):
        assert (tmp_path / "out" / name).read_bytes() == (shared / "qaplib" / name).read_bytes()


def test_checks_the_numbers_and_not_their_layout(fetch, qaplib, tmp_path):
    files = qaplib(".dat")
    files["qap/nug12.dat"] = b"12 578\r\n" + b"\r\n".join(files["qap/nug12.dat"].split()[1:])
    files["qap/had12.dat"] = files["qap/had12.dat"].replace(b"7", b"8", 1)
    files["../chr12a.dat"] = files.pop("qap/chr12a.dat")
    del files["qap/els19.dat"]
    done = fetch(pack(tmp_path / "data.tar.gz", files))
    assert done.returncode == 1
    assert "missing: els19; with other numbers: had12" in done.stderr
    written = {path.stem for path in (tmp_path / "out").iterdir()}
    assert len(written) == 134 and {"nug12", "chr12a"} <= written
    assert not (tmp_path / "chr12a.dat").exists()


@pytest.mark.parametrize("content, cause", [(None, "404"), (b"<html>Moved</html>", "not a whole")])
def test_a_bad_download_is_named_and_writes_nothing(fetch, site, tmp_path, content, cause):
    folder, url = site
    if content:
        (folder / "qapdata.tar.gz").write_bytes(content)
    done = fetch("--url", url)
    assert done.returncode == 1
    assert cause in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_cut_archive_is_refused(fetch, tmp_path):
    archive = pack(tmp_path / "cut.tar.gz", {"a.dat": bytes(range(256)) * 2000})
    archive.write_bytes(archive.read_bytes()[:-500])
    done = fetch(archive)
    assert done.returncode == 1 and "cut.tar.gz is not a whole tar archive" in done.stderr
