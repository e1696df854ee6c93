import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from refdarp.experiments import benchmarks
from refdarp.experiments.benchmarks import Source, example, load_instance
from refdarp.experiments.generator import generate
from refdarp.formats.instances import format_instance
from refdarp.paper.evaluation import evaluate

CONTENT = format_instance(example()).encode()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("REFDARP_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("REFDARP_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server that is the only source, of one file called pr01."""
    (tmp_path / "pr01").write_bytes(CONTENT)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{http.server_port}/pr01"
        source = Source(hashlib.sha256(CONTENT).hexdigest(), url)
        monkeypatch.setattr(benchmarks, "SOURCES", {"pr01": source})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield http
        http.shutdown()


def test_fetch_fills_and_mends_the_cache(refdarp, cache, server):
    assert refdarp("data", "fetch")[0] == 0
    assert load_instance("R1a").coordinates == example().coordinates
    (cache / "pr01").write_text("damaged")
    assert refdarp("data", "fetch")[0] == 0
    assert (cache / "pr01").read_bytes() == CONTENT


def test_a_wrong_download_is_discarded(refdarp, cache, server, tmp_path):
    (tmp_path / "pr01").write_text("something else")
    code, _, error = refdarp("data", "fetch")
    assert code == 2 and "SHA-256" in error
    assert list(cache.iterdir()) == []


def test_offline_fetch_points_to_the_variable(refdarp, cache, server):
    server.shutdown()
    server.server_close()
    code, _, error = refdarp("data", "fetch")
    assert code == 2 and "REFDARP_DATA" in error


def test_a_missing_benchmark_says_how_to_get_it(refdarp, cache):
    for arguments in ["solve", "pr01"], ["reproduce"]:
        code, _, error = refdarp(*arguments)
        assert code == 2 and "data fetch" in error and "REFDARP_DATA" in error


def test_the_checksums_are_those_of_the_benchmarks(data):
    assert (len(benchmarks.BENCHMARKS), len(benchmarks.SOURCES)) == (68, 88)
    for name, source in benchmarks.SOURCES.items():
        assert hashlib.sha256((data / name).read_bytes()).hexdigest() == source.sha256


def test_aliases(data):
    names = [load_instance(alias).name for alias in ("R1a", "R10a", "r1b", "R10b")]
    assert names == ["pr01", "pr10", "pr11", "pr20"]


def test_generated_instances_follow_their_seed_and_each_request_fits():
    instance = generate(200, seed=3)
    assert instance == generate(200, seed=3)
    assert instance.coordinates != generate(200, seed=4).coordinates
    assert all(evaluate(instance, [r, r + 200]).feasible for r in instance.requests)
