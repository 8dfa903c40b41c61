"""A real `tenrater serve` on loopback, and a client that uses it as a browser does."""

import http.client
import re
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path


@contextmanager
def served(folder: Path) -> Iterator[tuple[int, int]]:
    """Yields the port and the process's number."""
    program = ["-c", "from station.cli import main; main()", "serve", "--port", "0"]
    command = [sys.executable, *program, "--data", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            yield int(re.findall(r":(\d+)/", server.stdout.readline())[0]), server.pid
        finally:
            server.terminate()


class Client:
    def __init__(self, port: int, name: str) -> None:
        self._port, self._cookie = port, ""
        page = self._ask("GET", "/measurer")[1].decode()
        self._fields = {"csrf_token": re.findall(r'"csrf_token" value="(.*?)"', page)[0]}
        self.post("/measurer", {"measurer": name})

    def seconds_for(self, path: str) -> float:
        started = time.perf_counter()
        if (status := self._ask("GET", path)[0].status) != 200:
            raise http.client.HTTPException(f"{path} gave {status}")
        return time.perf_counter() - started

    def post(self, path: str, fields: Mapping[str, str], photo: bytes = b"") -> str | None:
        """Where it leads, or None if it was not confirmed."""
        edge = secrets.token_hex()
        given = self._fields | {"once": edge[:9], **fields}
        parts = [f'name="{name}"\r\n\r\n{value}'.encode() for name, value in given.items()]
        parts.append(b'name="photo"; filename="photo.jpg"\r\n\r\n' + photo)
        head = f"--{edge}\r\nContent-Disposition: form-data; ".encode()
        body = b"".join(head + part + b"\r\n" for part in parts) + f"--{edge}--\r\n".encode()
        return self._ask("POST", path, body, edge)[0].getheader("Location")

    def _ask(
        self, method: str, path: str, body: bytes | None = None, edge: str = ""
    ) -> tuple[http.client.HTTPResponse, bytes]:
        headers = {"Cookie": self._cookie}
        headers |= {"Content-Type": f"multipart/form-data; boundary={edge}"} if edge else {}
        with closing(http.client.HTTPConnection("127.0.0.1", self._port, 120)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            self._cookie = response.getheader("Set-Cookie", self._cookie).partition(";")[0]
            return response, response.read()


def peak_mb(process: int) -> float:
    """Its own peak and that of each child, added up. Linux only; 0 elsewhere."""
    total_kb = 0
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            text = status.read_text()
        except OSError:
            continue
        if re.search(rf"^P?Pid:\s+{process}$", text, re.M):
            total_kb += sum(map(int, re.findall(r"^VmHWM:\s+(\d+)", text, re.M)))
    return total_kb / 1024
