"""Where runs are made: in this process, on local cores, or on a Dask cluster, all through joblib."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from joblib import Parallel, delayed, parallel_config

from engine.problem.checks import InputError
from engine.problem.progress import Progress
from engine.research.studies.journal import engine_version
from engine.research.studies.runs import Result, Run, load_method
from engine.search.warm_up import warm_up

_CONNECT_S = 10


@contextmanager
def workers_ready(
    count: int, scheduler: str | None, methods: Sequence[str], report: Callable[[Progress], None]
) -> Iterator[None]:
    """Set joblib's backend. One process on each machine compiles first, and the others load its kernels."""
    if scheduler is not None:
        with _connect(scheduler) as client:
            report(Progress(phase="loading"))
            _prepare_cluster(client, methods)
            with parallel_config("dask", n_jobs=-1, client=client):
                yield
        return
    warm_up(report)
    _prepare(methods)
    with parallel_config("loky", n_jobs=count, inner_max_num_threads=1, initializer=_ignore_interrupts):
        yield


def make(runs: Sequence[Run], stop: threading.Event, keep: Callable[[str, Result], None], here: bool) -> None:
    """Hand each result to `keep` as it comes. Only a run made `here` hears `stop` before it ends."""
    if not runs or stop.is_set():
        return
    parallel = Parallel(return_as="generator_unordered", batch_size=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*tasks.*", UserWarning, "joblib")  # those dropped by a stop
        with closing(parallel(delayed(_make)(run, stop if here else None) for run in runs)) as results:
            for key, result in results:
                if result is not None:
                    keep(key, result)
                if stop.is_set():
                    return


def _make(run: Run, stop: threading.Event | None) -> tuple[str, Result | None]:
    result = run.work(stop)
    return run.key, None if stop is not None and stop.is_set() else result


def _prepare(methods: Sequence[str]) -> None:
    for method in methods:
        load_method(method)


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process of the terminal, and is for the one that keeps the results."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. Install it with: pip install "dask[distributed]"', field="scheduler"
        ) from None
    try:
        return Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{scheduler}" ({error}). Give an address such as tcp://HOST:8786.',
            field="scheduler",
        ) from None


def _prepare_cluster(client: Any, methods: Sequence[str]) -> None:
    addresses = list(client.nthreads())
    if not addresses:
        raise InputError("The Dask scheduler has no workers. Start some with: dask worker", field="scheduler")

    def on_each(work: Callable[[], object], chosen: Sequence[str]) -> Any:
        return client.gather([client.submit(work, workers=[address], pure=False) for address in chosen])

    def digest() -> str | None:  # a local function is sent whole, so a worker without Greenhaul can run it
        try:
            from engine.research.studies.journal import engine_version
        except ImportError:
            return None
        return engine_version()

    for address, version in zip(addresses, on_each(digest, addresses), strict=True):
        if version != engine_version():
            raise InputError(
                f"The worker at {address} lacks this version of Greenhaul or NumPy. Install the same on all.",
                field="scheduler",
            )
    one_a_machine = {address.rpartition(":")[0]: address for address in addresses}
    on_each(partial(_prepare, methods), list(one_a_machine.values()))
