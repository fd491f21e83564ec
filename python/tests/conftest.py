import io

import numpy
import pytest


@pytest.fixture(scope="session")
def signal():
    """A smooth signal with noise, in several blocks."""
    noise = numpy.random.default_rng(1).normal(0, 4, 200_000)
    return (3000 * numpy.sin(numpy.arange(200_000) / 90) + noise).astype("<i2")


@pytest.fixture
def counting_file():
    class CountingFile(io.BytesIO):
        bytes_read = 0

        def read(self, size=-1):
            data = super().read(size)
            self.bytes_read += len(data)
            return data

    return CountingFile
