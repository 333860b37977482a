"""A real HTTP server on loopback, whose every answer a test can script."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, dict(self.headers)))
        answers = self.server.answers.get(self.path, [status(404)])
        with suppress(ConnectionError):
            (answers.pop(0) if len(answers) > 1 else answers[0])(self)

    def send(self, code, body=b"", **headers):
        self.send_response(code)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)
        self.wfile.flush()

    def log_message(self, *arguments):
        pass


def status(code, body=b"", **headers):
    return lambda request: request.send(code, body, **headers)


def file(body, tag='"1"'):
    """Answers Range as a good server does."""

    def answer(request):
        asked = re.fullmatch(r"bytes=(\d+)-", request.headers.get("Range", ""))
        if not asked or request.headers.get("If-Range", tag) != tag:
            return request.send(200, body, ETag=tag)
        if (start := int(asked[1])) >= len(body):
            return request.send(416)
        return request.send(
            206, body[start:], Content_Range=f"bytes {start}-{len(body) - 1}/{len(body)}"
        )

    return answer


def cut(body, size):
    return status(200, body[:size], Content_Length=len(body), ETag='"1"')


def held(body, size):
    """Sends a part, and the rest only once the test sets `server.release`."""

    def answer(request):
        cut(body, size)(request)
        request.server.release.wait(100)
        request.wfile.write(body[size:])

    return answer


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.answers, server.requests, server.release = {}, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.release.set()
            server.shutdown()
