"""A server with CRAN's layout, on the loopback interface."""

import hashlib
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.datasets.support import md5_list, tarball

INDEX = "/src/contrib/PACKAGES"
CURRENT = "/src/contrib/smacof_9.0-1.tar.gz"
ARCHIVED = "/src/contrib/Archive/smacof/smacof_2.1-7.tar.gz"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        content = self.server.files.get(self.path)
        if content is None:
            self.send_error(self.server.absent)
            return
        self.send_response(200)
        self.send_header("Content-Length", len(content))
        self.end_headers()
        self.wfile.write(content[:-10] if self.path == self.server.cut_short else content)

    def log_message(self, *_):
        pass


class Mirror(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url, self.files, self.cut_short = f"http://127.0.0.1:{self.server_port}", {}, None
        self.absent = 404

    def publish(self, package, md5=True):
        self.files[CURRENT] = package
        checksum = f"MD5sum: {hashlib.md5(package).hexdigest()}\n" * md5
        self.files[INDEX] = (
            "Package: smacofx\nVersion: 1.0\nDepends: R,\n        smacof\nMD5sum: 00\n\n"
            f"Package: smacof\nVersion: 9.0-1\n{checksum}\nPackage: smacpod\nVersion: 2.6\n"
        ).encode()


def release(files):
    return tarball(files | {"MD5": md5_list(files)})
