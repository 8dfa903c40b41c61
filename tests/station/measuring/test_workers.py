import os
from contextlib import closing

import pytest

from station.errors import StationError
from station.measuring import Workers


def test_work_goes_on_after_a_worker_dies():
    with closing(Workers()) as workers:
        workers.start()
        assert workers.run(os.getpid) != os.getpid()
        with pytest.raises(StationError, match="cut off"):
            workers.run(os._exit, 1)
        assert workers.run(abs, -2) == 2
