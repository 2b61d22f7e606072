"""Memoisation within a process, by which a worker reuses results from earlier draws and jobs.

Only pure functions may be memoised, so that results never depend on which jobs ran before.
"""

import functools
import os
import threading
import weakref
from collections import Counter, OrderedDict, deque
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

BUDGET_BYTES = 700 * 2**20
_ENTRY_BYTES = 2000

P = ParamSpec("P")
T = TypeVar("T")


class _Entry(NamedTuple):
    value: Any
    arrays: dict[int, int]  # the bytes of each, by its id
    serials: tuple[int, ...]


class _Store:
    """Values by key, until the budget is spent or an argument of theirs is collected."""

    def __init__(self) -> None:
        self.entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self.size = 0
        self._users: Counter[int] = Counter()  # of each array: it counts once, however many
        self._oversized: dict[Hashable, int] = {}
        self._watched: dict[int, tuple[weakref.ref, set[Hashable]]] = {}
        # The garbage collector may run in any thread at any line, so it only appends to this.
        self._dead: deque[int] = deque()
        self._lock = threading.Lock()

    def get(self, key: Hashable, arguments: dict[int, Any], compute: Callable[[], T]) -> T:
        """`arguments` are those with a serial. Two threads may compute a value; one is kept."""
        with self._lock:
            if key in self.entries:
                self.entries.move_to_end(key)
                return self.entries[key].value
        value = compute()
        entry = _Entry(value, dict(_arrays(value)), tuple(arguments))
        with self._lock:
            if key in self.entries:
                return self.entries[key].value
            self._add(key, entry)
            for serial, argument in arguments.items():
                self._keys_of(serial, argument).add(key)
            self._tidy()
        return value

    def _add(self, key: Hashable, entry: _Entry) -> None:
        self.entries[key] = entry
        size = sum(nbytes for array, nbytes in entry.arrays.items() if not self._users[array])
        self._users.update(entry.arrays.keys())
        self.size += _ENTRY_BYTES + size
        if size > BUDGET_BYTES / 2:
            self._oversized[key] = size

    def _keys_of(self, serial: int, argument: Any) -> set[Hashable]:
        if serial not in self._watched:
            dead = self._dead
            self._watched[serial] = weakref.ref(argument, lambda _: dead.append(serial)), set()
        return self._watched[serial][1]

    def _tidy(self) -> None:
        while self._dead:
            for key in self._watched.pop(self._dead.popleft())[1]:
                self._drop(key)
        # A job holds its cohort anyway. Evicting it would only make the next one read it again.
        while self.size > BUDGET_BYTES + max(self._oversized.values(), default=0):
            self._drop(next(iter(self.entries)))

    def _drop(self, key: Hashable) -> None:
        entry = self.entries.pop(key)
        self._oversized.pop(key, None)
        self.size -= _ENTRY_BYTES
        for array, nbytes in entry.arrays.items():
            self._users[array] -= 1
            if not self._users[array]:
                del self._users[array]
                self.size -= nbytes
        for serial in entry.serials:
            if serial in self._watched:
                self._watched[serial][1].discard(key)


_store = _Store()


def memoised(function: Callable[P, T]) -> Callable[P, T]:
    """Cache by argument. An argument with a `serial` is keyed by that, and is not kept alive."""

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        with_serial: dict[int, Any] = {}
        key = (function, _key((args, tuple(kwargs.items())), with_serial))
        return _store.get(key, with_serial, lambda: function(*args, **kwargs))

    return wrapper


def forget() -> None:
    """Start with an empty store."""
    global _store
    _store = _Store()


# A fork may catch another thread holding the lock, halfway through a change.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget)


def _key(value: Any, with_serial: dict[int, Any]) -> Hashable:
    if isinstance(value, tuple):
        return tuple(_key(item, with_serial) for item in value)
    if not hasattr(value, "serial"):
        return value
    with_serial[value.serial] = value
    return "serial", value.serial


def _arrays(value: Any) -> Iterator[tuple[int, int]]:
    """The id and the bytes of each array that `value` keeps alive."""
    if isinstance(value, np.ndarray):
        owner = value.base if isinstance(value.base, np.ndarray) else value
        yield id(owner), owner.nbytes
    elif isinstance(value, tuple | list):
        for item in value:
            yield from _arrays(item)
    elif isinstance(value, dict):
        yield from _arrays(list(value.values()))
    elif hasattr(value, "__dict__"):
        yield from _arrays(vars(value))
