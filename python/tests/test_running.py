"""Long work, budgets, and shards in other processes."""

import os
import signal
import subprocess
import threading
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
import seedgrow

# No machine finishes this one.
ENDLESS = seedgrow.all_weights(199)
SMALL = seedgrow.all_weights(13)


@pytest.fixture
def work_ends() -> Iterator[None]:
    """Checks that the process is left with no more threads than it had."""
    process = import_module("psutil").Process()
    before = process.num_threads()
    yield
    # The kernel may still list a thread that has just been joined.
    for _ in range(1000):
        if process.num_threads() <= before:
            return
        threading.Event().wait(0.01)
    pytest.fail("the work goes on")


@pytest.mark.usefixtures("work_ends")
@pytest.mark.parametrize(
    "call",
    [
        ENDLESS.generators,
        ENDLESS.count,
        ENDLESS.relations,
        partial(ENDLESS.shard, 0, 2, counting=True),
        lambda: seedgrow.grow(ENDLESS.seeds()),
        lambda: sum(map(len, ENDLESS.stream())),
    ],
)
def test_ctrl_c(call: Callable[[], object]) -> None:
    # A job in the background ignores the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer needs the GIL, so this also shows that the call releases it.
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call()
    timer.join()
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("work_ends")
def test_leaving_a_loop_stops_the_work() -> None:
    tracemalloc.start()
    entries = 0
    for batch in ENDLESS.stream(max_memory=64 << 20):
        entries += batch.size
        if entries > 1 << 22:
            break
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < entries * batch.itemsize / 8
    for relations in seedgrow.Action([1, 1], 5000).stream_relations():
        assert len(relations.generators) == 5001
        break


@pytest.mark.usefixtures("work_ends")
def test_progress(capsys: pytest.CaptureFixture[str]) -> None:
    def watch(found: int) -> None:
        if found:
            raise LookupError(found)

    with pytest.raises(LookupError):
        ENDLESS.count(progress=watch)

    import_module("tqdm").tqdm.monitor_interval = 0
    for _ in ENDLESS.stream(progress=True):
        if any(c in capsys.readouterr().err.split(" found")[0] for c in "123456789"):
            break


def test_the_budget() -> None:
    with pytest.raises(MemoryError, match="budget"):
        ENDLESS.generators(max_memory=4 << 20)
    # The library's list would fit, at a byte for each entry, but not the array.
    with pytest.raises(MemoryError, match="budget"):
        seedgrow.Action([1] * 100, 2).generators(max_memory=3 << 20)


def test_shards_in_processes() -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        parts = pool.map(SMALL.shard, range(3), [3] * 3)
        assert np.array_equal(seedgrow.merge(parts), SMALL.generators())


def test_shards_on_dask() -> None:
    dask = import_module("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    patience = {f"distributed.comm.timeouts.{name}": 240 for name in ("connect", "tcp")}
    with (
        import_module("dask").config.set(patience),
        dask.LocalCluster(n_workers=1, threads_per_worker=2, **settings) as cluster,
        dask.Client(cluster) as client,
    ):
        lists = client.map(SMALL.shard, range(4), count=4)
        counts = client.map(SMALL.shard, range(4), count=4, counting=True)
        assert np.array_equal(seedgrow.merge(client.gather(lists)), SMALL.generators())
        assert seedgrow.merge_counts(client.gather(counts)) == SMALL.count_by_degree()
        assert client.submit(SMALL.series).result() == SMALL.series()


def test_merge_checks_the_parts() -> None:
    first, second = SMALL.shard(0, 2), SMALL.shard(1, 2)
    for message, parts in {
        "shard 1/2 is missing": [first],
        "repeated": [first, second, first],
        "cut short": [first, second[:-9]],
        "altered": [first, second.replace(b'"checksum":"', b'"checksum":"0')],
        "another action": [first, seedgrow.all_weights(5).shard(1, 2)],
        "another --max-degree": [first, SMALL.shard(1, 2, max_degree=3)],
        "use merge_counts": [SMALL.shard(0, 1, counting=True)],
    }.items():
        with pytest.raises(ValueError, match=message):
            seedgrow.merge(parts)
    with pytest.raises(TypeError, match="System.shard"):
        seedgrow.merge([SMALL.generators(shard=(0, 1))])  # type: ignore[list-item]


def test_shards_mix_with_the_command_line(tmp_path: Path) -> None:
    program, path = os.environ["SEEDGROW_PROGRAM"], tmp_path / "0.json"
    words = "generators --all-weights --orders 13 --character -1 --shard 0/2"
    path.write_bytes(
        subprocess.check_output([program, *words.split(), "--format=json"])
    )
    merged = seedgrow.merge([SMALL.shard(1, 2, character=-1), path])
    assert np.array_equal(merged, SMALL.generators(character=12))
    version = subprocess.check_output([program, "--version"], text=True)
    assert seedgrow.__version__ in version.split()
