"""Exceptions that are raised at a chosen call of a callback."""

import pytest


class Fuse:
    """It passes so many calls on, and raises at the next."""

    def __init__(self, calls, error=LookupError):
        self.left, self.calls, self.error = calls, 0, error("the user's own")

    def around(self, function):
        def call(*arguments, **keywords):
            self.calls += 1
            if self.calls > self.left:
                raise self.error
            return function(*arguments, **keywords)

        return call


def assert_reaches_the_caller(solve, error=LookupError):
    """At the first call, in the middle and at the last."""
    whole = Fuse(10**9)
    solve(whole)
    assert whole.calls
    for calls in {0, whole.calls // 2, whole.calls - 1}:
        fuse = Fuse(calls, error)
        with pytest.raises(type(fuse.error)) as caught:
            solve(fuse)
        assert caught.value is fuse.error
        assert fuse.calls == calls + 1
