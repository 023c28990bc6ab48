import hashlib
import shutil
import socket
import ssl
import subprocess
import threading
from collections import Counter, defaultdict
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from steadytrace.io import physionet
from steadytrace.io.mitbih import read_labelled
from steadytrace.io.physionet import Database, DownloadError, Patience

FILES = {
    "a.hea": b"header",
    "a.dat": bytes(range(256)) * 400,
    "a.atr": b"labels",
    "b.hea": b"other header",
    "b.dat": b"other samples",
}
SUMS = "".join(f"{hashlib.sha256(v).hexdigest()} {k}\n" for k, v in FILES.items()).encode()
SERVED = FILES | {"SHA256SUMS.txt": SUMS}
BRIEF = Patience(timeout_s=5, attempts=3, pause_s=0)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/mitdb/1.0.0/")
        self.server.requests[name] += 1
        faults = self.server.faults[name]
        fault = faults.pop(0) if faults else None
        if fault == "stall":
            self.server.released.wait(30)
        if fault in ("hang up", "stall"):
            return
        if isinstance(fault, tuple):
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.end_headers()
            return
        if isinstance(fault, int):
            self.send_error(fault)
            return
        content = SERVED[name][::-1] if fault == "wrong bytes" else SERVED[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def small_database(monkeypatch):
    pinned = Database("1.0.0", hashlib.sha256(SUMS).hexdigest(), labelled=True)
    monkeypatch.setitem(physionet.DATABASES, "mitdb", pinned)


@pytest.fixture
def server(monkeypatch, small_database):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.faults, server.requests = defaultdict(list), Counter()
        server.released = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("PHYSIONET_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.released.set()
        server.shutdown()


def fetch(cache, records=("a",), patience=BRIEF, progress=lambda line: None):
    return physionet.fetch("mitdb", records, cache, patience, progress)


def cached(cache):
    return {path.name: path.read_bytes() for path in cache.rglob("*") if path.is_file()}


def test_fetches_only_the_records_asked_for_and_only_once(server, tmp_path):
    lines = []
    hashes = fetch(tmp_path, progress=lines.append)
    fetch(tmp_path)
    wanted = {name: content for name, content in SERVED.items() if not name.startswith("b.")}
    assert cached(tmp_path) == wanted
    assert server.requests == dict.fromkeys(wanted, 1)
    assert hashes == {name: hashlib.sha256(content).hexdigest() for name, content in wanted.items()}
    assert lines[-1] == "mitdb: 3/3 a.atr"


@pytest.mark.parametrize("fault", ["cut", "hang up", 503, "wrong bytes"])
def test_a_passing_fault_is_retried(server, tmp_path, fault):
    server.faults["a.dat"] = [fault, fault]
    fetch(tmp_path)
    assert cached(tmp_path)["a.dat"] == FILES["a.dat"]
    assert server.requests["a.dat"] == 3


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        ("cut", "was cut", 3),
        ("hang up", "closed connection", 3),
        (503, "HTTP 503", 3),
        (404, "HTTP 404", 1),
        ("wrong bytes", "checksum", 3),
    ],
)
def test_a_lasting_fault_is_named_and_leaves_nothing(server, tmp_path, fault, cause, requests):
    server.faults["a.dat"] = [fault] * 9
    with pytest.raises(DownloadError, match=rf"a\.dat: .*{cause}.*PHYSIONET_MIRROR"):
        fetch(tmp_path)
    assert set(cached(tmp_path)) == {"SHA256SUMS.txt", "a.hea"}
    assert server.requests["a.dat"] == requests


def test_a_silent_server_times_out(server, tmp_path):
    server.faults["SHA256SUMS.txt"] = ["stall"] * 2
    with pytest.raises(DownloadError, match="timed out"):
        fetch(tmp_path, patience=Patience(timeout_s=0.2, attempts=1))


def test_a_slow_server_is_not_taken_for_no_network(server):
    server.faults["SHA256SUMS.txt"] = ["stall"]
    assert physionet.answers(physionet.origin(), timeout_s=2)


def test_a_proxy_that_waits_is_an_answer_and_one_that_fails_is_not(server, monkeypatch):
    monkeypatch.setenv("http_proxy", physionet.origin())
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    asked = f"{physionet.origin()}/mitdb/1.0.0/SHA256SUMS.txt"  # a proxy is sent the whole URL
    server.faults[asked] = ["hang up", "stall"]
    assert not physionet.answers(physionet.origin())
    assert physionet.answers(physionet.origin(), timeout_s=0.5)


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(server, tmp_path, monkeypatch, status, as_date):
    pauses_s = []
    clock = SimpleNamespace(sleep=pauses_s.append, time=lambda: 1e9)
    monkeypatch.setattr(physionet, "time", clock)
    asked = formatdate(1e9 + 10, usegmt=True) if as_date else "10"
    server.faults["a.dat"] = [(status, asked), (status, "soon")]
    fetch(tmp_path)
    assert pauses_s == [10, 0]


def test_a_wait_of_hours_is_reported_and_not_made(server, tmp_path):
    server.faults["a.dat"] = [(429, "86400")]
    with pytest.raises(DownloadError, match="asks for a wait of 86,400 s"):
        fetch(tmp_path)


def test_a_certificate_error_is_named_and_certifi_is_trusted(server, tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = [
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-subj",
        "/CN=test",
        "-days",
        "2",
    ]
    command += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    accept = server.get_request

    def accept_securely():
        connection, address = accept()
        return context.wrap_socket(connection, server_side=True), address

    server.get_request = accept_securely
    monkeypatch.setenv("PHYSIONET_MIRROR", physionet.origin().replace("http:", "https:"))
    assert physionet.answers(physionet.origin())
    with pytest.raises(DownloadError, match=r"certificate cannot be verified.*SSL_CERT_FILE"):
        fetch(tmp_path / "cache")
    monkeypatch.setattr(physionet.certifi, "where", lambda: str(certificate))
    fetch(tmp_path / "cache")
    assert cached(tmp_path / "cache")["a.dat"] == FILES["a.dat"]


def test_the_list_of_hashes_is_itself_checked(server, tmp_path):
    server.faults["SHA256SUMS.txt"] = ["wrong bytes"] * 3
    with pytest.raises(DownloadError, match=r"SHA256SUMS\.txt: .*checksum"):
        fetch(tmp_path)
    assert cached(tmp_path) == {}


def test_a_damaged_cached_file_is_replaced(server, tmp_path):
    fetch(tmp_path)
    (physionet.folder_of("mitdb", tmp_path) / "a.dat").write_bytes(b"half")
    assert (physionet.folder_with("mitdb", "a", tmp_path) / "a.dat").read_bytes() == FILES["a.dat"]


def test_an_unknown_record_is_refused(server, tmp_path):
    with pytest.raises(ValueError, match=r"no record '\.\./c'"):
        fetch(tmp_path, ["../c"])


def test_an_http_error_is_an_answer_and_a_closed_port_is_not(server):
    server.faults["SHA256SUMS.txt"] = [503]
    assert physionet.answers(physionet.origin())
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert not physionet.answers(f"http://127.0.0.1:{unused.getsockname()[1]}")


def test_a_mirror_folder_must_exist_and_be_intact(small_database, tmp_path, monkeypatch):
    monkeypatch.setenv("PHYSIONET_MIRROR", str(tmp_path / "mirror"))
    with pytest.raises(DownloadError, match="not a folder"):
        fetch(tmp_path / "cache")
    folder = physionet.folder_of("mitdb", tmp_path / "mirror")
    folder.mkdir(parents=True)
    for name, content in (SERVED | {"a.dat": b"altered"}).items():
        (folder / name).write_bytes(content)
    for cache in (tmp_path / "cache", tmp_path / "mirror"):
        with pytest.raises(DownloadError, match=r"a\.dat fails its checksum"):
            fetch(cache)
    assert "a.dat" not in cached(tmp_path / "cache")
    assert (folder / "a.dat").read_bytes() == b"altered"


def test_a_list_of_hashes_may_lie_in_the_records_folder(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("PHYSIONET_MIRROR", str(mirror))
    folder = physionet.folder_with("challenge-2015", "training/a104s", tmp_path)
    assert set(cached(folder / "training")) == {"SHA256SUMS", "a104s.hea", "a104s.mat"}


def test_record_106_has_the_beats_that_the_database_directory_lists(mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("PHYSIONET_MIRROR", str(mirror))
    fetch(tmp_path, ["106"])
    ecg = read_labelled(physionet.folder_of("mitdb", tmp_path), "106")
    assert (ecg.signals_mv.shape, ecg.fs, ecg.leads) == ((650_000, 2), 360, ("MLII", "V1"))
    assert Counter(ecg.beat_symbols) == {"N": 1507, "V": 520}
