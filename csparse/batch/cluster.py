"""Workers on a Dask cluster. They need csparse installed, but not the grammar's files."""

from __future__ import annotations

import importlib
import pickle
import threading
import uuid
from collections.abc import Callable
from typing import Any

import csparse
from csparse.batch.ordering import Lost
from csparse.errors import UsageError

_ON_WORKER = "csparse on a worker"
_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_CHECKS = 30

# Parsing binds a grammar's variables in place, so each of a worker's threads has its own copy.
_this_thread = threading.local()


class Cluster:
    def __init__(self, shared: object, task: Callable[[Any, Any], Any], address: str) -> None:
        try:
            cloudpickle, distributed = map(importlib.import_module, ("cloudpickle", "distributed"))
        except ImportError:
            raise UsageError("--scheduler needs Dask: pip install 'csparse[dask]'") from None
        packed = cloudpickle.dumps((shared, task))
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address = address
        self._name = uuid.uuid4().hex
        # A task, not scattered data, so that the scheduler can make it again when its worker dies.
        self._packed = self._client.submit(bytes, packed, key=f"grammar-{self._name}")
        self._starting = threading.Lock()
        self._unread: set[Any] = set()
        self.size = max(2, sum(self._client.nthreads().values()))

    def submit(self, item: object) -> Callable[[], Any]:
        packed = pickle.dumps(item)
        with self._starting:
            future = self._start(packed)
            self._unread.add(future)

        def wait() -> Any:
            self._unread.discard(future)
            result = self._result(future)
            return self._try_alone(packed) if isinstance(result, Lost) else result

        return wait

    def _start(self, item: bytes) -> Any:
        # A local function travels as its code, so neither the scheduler nor a worker needs csparse to receive it.
        def run(*arguments: Any) -> Any:
            try:
                from csparse.batch.cluster import _run
            except ImportError as error:
                raise ImportError(str(error), name=_ON_WORKER) from None
            return _run(*arguments)

        return self._client.submit(run, self._name, self._packed, item, key=f"sentence-{uuid.uuid4().hex}")

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError

        try:
            self._wait(future)
            return future.result()
        except KilledWorker:
            return Lost("its worker died")
        except ImportError as error:
            if error.name != _ON_WORKER:
                raise
            remedy = f"install csparse {csparse.__version__} on every worker: pip install 'csparse[dask]'"
            raise UsageError(f"a Dask worker cannot import csparse ({error}); {remedy}") from None
        except FutureCancelledError:
            raise UsageError(f"lost the Dask scheduler at {self._address}") from None

    def _wait(self, future: Any) -> None:
        """Dask itself would wait for ever on a cluster whose workers are all gone."""
        had_workers = True
        while not future.done():
            try:
                future.exception(timeout=_SECONDS_BETWEEN_CHECKS)
            except TimeoutError:
                has_workers = bool(self._client.nthreads())
                if not (has_workers or had_workers):
                    raise UsageError(f"the Dask cluster at {self._address} has no workers") from None
                had_workers = has_workers

    def _try_alone(self, item: bytes) -> Any:
        """Dask blames every task that was queued on a dead worker, so one is lost only if it dies alone."""
        with self._starting:
            for other in self._unread:
                self._wait(other)
            return self._result(self._start(item))

    def close(self) -> None:
        self._client.close()


def _run(name: str, packed: bytes, item: bytes) -> Any:
    if getattr(_this_thread, "name", None) != name:
        _this_thread.shared, _this_thread.task = pickle.loads(packed)
        _this_thread.name = name
    return _this_thread.task(_this_thread.shared, pickle.loads(item))
