from dataclasses import replace

from refdarp.experiments.benchmarks import example
from refdarp.formats.instances import read_instance, write_instance
from tests.formats.samples import named_example


def test_there_and_back(refdarp, tmp_path):
    assert refdarp("convert", "example", "-o", tmp_path / "a.json")[0] == 0
    code, out, _ = refdarp("convert", tmp_path / "a.json", "-o", tmp_path / "example.txt")
    assert code == 0 and "kept" not in out
    assert read_instance(tmp_path / "example.txt") == example()


def test_names_are_dropped_only_on_request(refdarp, tmp_path):
    write_instance(replace(named_example(), name="\x1b[2J"), tmp_path / "a.json")
    arguments = "convert", tmp_path / "a.json", "-o", tmp_path / "b.txt"
    code, _, error = refdarp(*arguments)
    assert code == 2 and "names of requests" in " ".join(error.split())
    assert not (tmp_path / "b.txt").exists()
    code, out, _ = refdarp(*arguments, "--drop-names")
    assert code == 0 and "kept" in out and "\x1b" not in out
    assert read_instance(tmp_path / "b.txt") == replace(example(), name="b")


def test_an_extension_that_would_mislead_is_refused(refdarp, tmp_path):
    assert refdarp("convert", "example", "-o", tmp_path / "a.xlsx")[0] == 2
