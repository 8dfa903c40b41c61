from contextlib import contextmanager

import pytest

from station.languages import LANGUAGE

OTHERS = pytest.mark.parametrize("language", ["fr", "it"])


@contextmanager
def reading(language):
    token = LANGUAGE.set(language)
    try:
        yield
    finally:
        LANGUAGE.reset(token)
