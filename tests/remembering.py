"""Work that many tests repeat to the letter is done once in each process."""

import copy
import hashlib
import pickle

from jinja2 import BytecodeCache

from station.measuring import from_photos, jobs

_MEASURED = jobs.measured
_results = {}


def remembering(run):
    """For `Workers.run`: the same photos, calibration and options give the first, real result."""

    def remembered(workers, job, *arguments):
        if job is not _MEASURED:
            return run(workers, job, *arguments)
        # The fifth argument only spares work. A test may have put its own measuring in place.
        key = hashlib.sha256(pickle.dumps(arguments[:4])).digest(), from_photos.sail, workers._pool
        if key not in _results:
            _results[key] = run(workers, job, *arguments)
        return copy.deepcopy(_results[key])

    return remembered


class CompiledTemplates(BytecodeCache):
    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code
