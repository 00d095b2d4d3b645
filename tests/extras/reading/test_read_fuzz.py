"""Seeded fuzzing. LOFA_FUZZ=N multiplies the number of graphs."""

import os
import random
import re

import pytest
from graph_writers import WRITERS, expected_of, found_in, random_graph

from lofa.errors import LofaError
from lofa.networks.build import build_network
from lofa_extras.reading.read import FORMATS, read_edges

pytestmark = pytest.mark.filterwarnings("ignore:.* attribute .* is not processed")

GRAPHS = 3 * int(os.environ.get("LOFA_FUZZ", 1))
PIECES = [
    *(bytes([byte]) for byte in b"\n\n\r\t ,;|#%*:&\\\"'{}[]()<>/01-\0\xe9"),
    *(b"0.5", b"nan", b"1e999", b"9" * 30, b"9" * 5000, b"-1", b"null", b"[]", b"{}", b"true"),
    *("²".encode(), "٣".encode(), b"\\ud800", b"&#55296;", b"\xe2\x80\xa8", b"\x1b"),
]
OPTIONS = [{"header": True}, {"header": False}, {"columns": [2, 1]}, {"columns": [1, 2, "weight"]}]


@pytest.mark.parametrize("name", WRITERS)
def test_what_a_library_writes_is_read_back(tmp_path, name):
    writer = WRITERS[name]
    for seed in range(GRAPHS):
        graph, path = random_graph(random.Random(seed), writer), tmp_path / f"g{writer.suffix}"
        writer.write(graph, path)
        told = "direction" in writer.keeps or writer.suffix == ".mtx"
        try:
            edges = read_edges(path)
        except LofaError as error:  # by chance the first edge may look like a count or a header
            assert "header=False" in str(error), seed
            edges = read_edges(path, header=False)
        network, _ = build_network(edges, directed=None if told else graph.is_directed())
        assert found_in(network) == expected_of(graph), seed


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        word = rng.choice(list(re.finditer(rb'[\w.]+|"[^"]*"|\[[^\[]*?\]|$', data)))
        lines = data.split(b"\n")
        lines.insert(rng.randrange(len(lines)), lines.pop(rng.randrange(len(lines))))
        data = rng.choice(
            [
                data[:at],
                data[:at] + rng.choice(PIECES) + data[at + rng.randrange(3) :],
                data[:at] + data[rng.randrange(len(data) + 1) :],
                data[: word.start()] + rng.choice([b"", *PIECES]) + data[word.end() :],
                b"\n".join(lines),
            ]
        )
    return data


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_gives_a_graph_or_a_clear_error(tmp_path, name):
    writer = WRITERS[name]
    path = tmp_path / f"g{writer.suffix}"
    for seed in range(GRAPHS):
        rng = random.Random(f"{name} {seed}")
        writer.write(random_graph(rng, writer, (2, 6)), path)
        whole = path.read_bytes()
        for _ in range(15):
            path.write_bytes(damaged(whole, rng))
            options = rng.choice([{}, {}, rng.choice(OPTIONS), {"format": rng.choice(FORMATS)}])
            try:
                network, summary = build_network(read_edges(path, **options))
            except LofaError as error:
                assert str(path) in str(error)
                assert len(str(error)) < 1000
                continue
            assert len(set(network.labels)) == network.n
            assert "".join([summary, *network.labels]).encode()
            assert all(u != v and 0 <= p <= 1 for (u, v), p in found_in(network)[1].items())
