import pytest

from bpmkp import InputError


def test_every_target_of_the_fuzzer_accepts_its_sample_and_refuses_a_broken_file():
    pytest.importorskip("xlrd")
    from benchmarks.fuzz_targets import TARGETS

    for read, sample in TARGETS:
        read(sample)
        with pytest.raises(InputError):
            read(b"<\0")
