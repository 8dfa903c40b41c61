import time


def eventually(condition, patience_s=40):
    """The first true value of `condition`. The patience only ends a test that would hang."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value
