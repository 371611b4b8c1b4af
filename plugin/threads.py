"""Let background work touch a live layer, on the thread that owns it."""

from __future__ import annotations

from concurrent.futures import Future, wait
from typing import Any, Callable, TypeVar

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import (
    QCoreApplication,
    QMetaObject,
    QObject,
    Qt,
    QThread,
    QThreadPool,
    pyqtSlot,
)

from ..rating_core.model.errors import ErrorKind, InputError
from .application import tr

Result = TypeVar("Result")
_TIMEOUT = 60  # s; a main thread that is waiting for this one would never answer


def is_main_thread() -> bool:
    return QThread.currentThread() == QCoreApplication.instance().thread()


class _MainThreadCall(QObject):
    """Work to be queued on the main thread, with a future for its result."""

    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self.work = work
        self.future: Future[Any] = Future()

    @pyqtSlot()
    def run(self) -> None:
        if self.future.set_running_or_notify_cancel():
            try:
                self.future.set_result(self.work())
            except Exception as error:
                self.future.set_exception(error)


def call_for(owner: QObject, work: Callable[[], Result]) -> Result:
    """Run ``work`` here if ``owner`` lives on this thread, and else on the main one."""
    if is_main_thread() or owner.thread() == QThread.currentThread():
        return work()
    call = _MainThreadCall(work)
    call.moveToThread(QCoreApplication.instance().thread())
    QMetaObject.invokeMethod(call, "run", Qt.ConnectionType.QueuedConnection)
    wait([call.future], _TIMEOUT)
    if call.future.cancel():
        raise InputError(
            tr("QGIS was too busy to write to the layer. Try again."), ErrorKind.UNAVAILABLE
        )
    return call.future.result()


def keep_workers_alive() -> None:
    """Stop QGIS's worker threads from ending when they are idle.

    QGIS shares a coordinate system that was first made on a worker thread, and frees it when that
    thread ends. Other workers then leave its coordinates untransformed, and the map is blank.
    """
    tasks = QgsApplication.taskManager()
    own_pools = [tasks.threadPool()] if hasattr(tasks, "threadPool") else []
    for pool in (QThreadPool.globalInstance(), *own_pools):
        pool.setExpiryTimeout(-1)
