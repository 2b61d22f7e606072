"""A web server on the loopback address that stands in for a data set's host."""

import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from mitransfer.datasets.downloads import fetch


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """For a test module to import. Any other address is refused unasked, and fails the test."""
    strayed = []

    def guarded(function, host_of):
        def call(*arguments, **options):
            if host_of(*arguments) not in ("127.0.0.1", "localhost", None):
                strayed.append(host_of(*arguments))
                raise OSError("tests stay on the loopback address")
            return function(*arguments, **options)

        return call

    def peer(_, address):
        return address[0] if isinstance(address, tuple) else None

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", guarded(socket.getaddrinfo, lambda host, *_: host))
    for name in ("connect", "connect_ex"):
        monkeypatch.setattr(socket.socket, name, guarded(getattr(socket.socket, name), peer))
    yield
    assert not strayed


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    """For a test module to import. A failed download is tried again at once."""
    monkeypatch.setattr(fetch, "PAUSES", (0, 0, 0))


@contextmanager
def serving(files, tls=False):
    """Yields the address and the requested paths. A list is served item by item; a number fails.

    A pair is the content and the length that is claimed for it. Files go by path or by name.
    """
    requested = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requested.append(self.path)
            answer = files.get(self.path, files.get(self.path.rpartition("/")[2], 404))
            if isinstance(answer, list):
                answer = answer.pop(0) if len(answer) > 1 else answer[0]
            if isinstance(answer, int):
                self.send_error(answer)
                return
            answer, length = answer if isinstance(answer, tuple) else (answer, len(answer))
            if wanted := self.headers.get("Range"):
                first, _, last = wanted.removeprefix("bytes=").partition("-")
                start = int(first) if first else max(length - int(last), 0)
                answer = answer[start : int(last) + 1 if first and last else None]
                self.send_response(206)
                end = start + len(answer) - 1
                self.send_header("Content-Range", f"bytes {start}-{end}/{length}")
                length = len(answer)
            else:
                self.send_response(200)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(answer)

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    if tls:
        server.socket = _self_signed().wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    try:
        yield f"http{'s' * tls}://127.0.0.1:{server.server_port}", requested
    finally:
        server.shutdown()
        server.server_close()


def _self_signed():
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout key.pem -out cert.pem"
    subprocess.run(["openssl", *request.split()], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(Path("cert.pem"), Path("key.pem"))
    return context
