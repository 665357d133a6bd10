import pytest

from bpmkp.batch.serve import limit_memory

resource = pytest.importorskip("resource")


@pytest.mark.parametrize("error", [ValueError, OSError])
def test_a_system_that_refuses_a_memory_limit_is_no_crash(monkeypatch, error):
    def refuse(*_):
        raise error

    monkeypatch.setattr(resource, "getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    monkeypatch.setattr(resource, "setrlimit", refuse)
    assert limit_memory(2**30) is False
