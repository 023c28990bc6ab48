"""Downloads PhysioNet records into a cache, checking every file against a pinned list of hashes."""

import email.utils
import hashlib
import http.client
import os
import posixpath
import re
import socket
import ssl
import sys
import threading
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import certifi

from steadytrace.io.atomic import atomic_path

PHYSIONET_URL = "https://physionet.org/files"
SUMS = "SHA256SUMS.txt"
_MOST_BYTES = 64 * 2**20  # the largest file here has 2 MB; an endless answer must not fill memory


@dataclass(frozen=True)
class Database:
    version: str
    sums_sha256: str
    labelled: bool  # whether its annotation files are wanted
    annotations: tuple[str, ...] = (".atr",)
    sums: str = SUMS  # the list of hashes, which names files from the folder that it lies in


DATABASES = {
    "mitdb": Database(
        "1.0.0", "b61158a96d5f2ca80edfb354a9a66a6324836c390a84e1966dcee2b907d6be43", True
    ),
    "nstdb": Database(
        "1.0.0", "b76bd98c5111439fcfff2f410afd70d64e79f072049c45b5a9916a3044fdb84f", True
    ),
    "macecgdb": Database(
        "1.0.0", "b3273e519476c22ffde73477beb3f35e5dd0446a2484c2639a1c7c1633903e11", False
    ),
    "cudb": Database(
        "1.0.0", "9122e8a3219cc708c0f2d5157f2ae4fe354a74324b3dc2c2977f32bf94bd8316", True
    ),
    "ludb": Database(
        "1.0.1",
        "cccef1f3529519db8f26a333c97a6872a7d0e3e5c64a1448b76b161fd87fb75f",
        True,
        (".ii", ".v1", ".v5"),
    ),
    "wrist": Database(
        "1.0.0", "3d187a65462656a830072f536363f44c7e48c05fc251fbf3025c23c3f11e732e", True
    ),
    "ecgiddb": Database(
        "1.0.0", "c73c46a718cd3741f96b085fcfe2d123a16817dc5d73b72d27daa4c1505b8602", False
    ),
    "challenge-2015": Database(
        "1.0.0",
        "7432ea83a178a467d087746d6c1be4b9ea94ea374f30de1079d40d9bd5da0599",
        False,
        sums="training/SHA256SUMS",
    ),
}


class DownloadError(OSError):
    """A PhysioNet file could not be downloaded, or did not match its checksum."""


@dataclass(frozen=True)
class Patience:
    """How long to wait for a server. The pause doubles after each failed attempt."""

    timeout_s: float = 30.0
    attempts: int = 4
    pause_s: float = 1.0
    longest_pause_s: float = 600.0  # that a server may ask for with Retry-After


def origin() -> str:
    """Where files come from: `PHYSIONET_MIRROR`, a folder or a URL, else PhysioNet."""
    mirror = os.environ.get("PHYSIONET_MIRROR", "").strip()
    if not mirror or _is_url(mirror):
        return mirror.rstrip("/") or PHYSIONET_URL
    if mirror.startswith("file://"):
        mirror = urllib.request.url2pathname(mirror.removeprefix("file://"))
    folder = Path(mirror).expanduser().absolute()
    if not folder.is_dir():
        raise DownloadError(
            f"PHYSIONET_MIRROR names {folder}, which is not a folder; "
            "correct it, or unset it to download from PhysioNet"
        )
    return str(folder)


def answers(location: str, timeout_s: float = 15.0) -> bool:
    """Whether a server is there, which is so as soon as it accepts a connection.

    A slow reply, an HTTP error or a bad certificate does not mean that the machine is offline: the
    download waits for the first, and reports the others. Behind a proxy, which accepts every
    connection, it is the proxy's refusal to pass the request on that counts as no server.
    `timeout_s` is reached only on a network that drops packets without a word.
    """
    if not _is_url(location):
        return True
    url = urllib.parse.urlsplit(location)
    is_proxied = url.scheme in urllib.request.getproxies() and not urllib.request.proxy_bypass(
        url.netloc
    )
    answered = threading.Event()

    def connect() -> None:
        port = url.port or (443 if url.scheme == "https" else 80)
        with suppress(OSError), socket.create_connection((url.hostname, port), timeout_s):
            answered.set()

    def ask_through_proxy() -> None:
        answered.set()  # until it fails: the wait may be for a slow server
        try:
            _open(f"{location}/mitdb/{DATABASES['mitdb'].version}/{SUMS}", 2 * timeout_s).close()
        except urllib.error.HTTPError:
            pass
        except (OSError, http.client.HTTPException) as error:
            if not isinstance(getattr(error, "reason", error), ssl.SSLError):
                answered.clear()

    # In a thread, because a name look-up ignores the socket's time-out.
    asking = threading.Thread(target=ask_through_proxy if is_proxied else connect, daemon=True)
    asking.start()
    asking.join(timeout_s)
    return answered.is_set()


def folder_of(database: str, cache: str | os.PathLike[str]) -> Path:
    """Where a database's files lie in the cache, which is laid out as PhysioNet is."""
    if database not in DATABASES:
        raise ValueError(f"unknown database {database!r}; valid: {', '.join(DATABASES)}")
    return Path(cache) / database / DATABASES[database].version


def _to_stderr(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def fetch(
    database: str,
    records: Iterable[str],
    cache: str | os.PathLike[str] = "data/physionet",
    patience: Patience = Patience(),
    progress: Callable[[str], None] = _to_stderr,
) -> dict[str, str]:
    """Bring the records' files into `folder_of(database, cache)`; return each file's SHA-256.

    A cached file is checked again, and replaced if it is damaged.
    """
    folder, pinned = folder_of(database, cache), DATABASES[database]
    remote = f"{origin()}/{database}/{pinned.version}"
    sums, beside = folder / pinned.sums, posixpath.dirname(pinned.sums)
    _ensure(sums, f"{remote}/{pinned.sums}", pinned.sums_sha256, patience, progress)
    lines = (line.split(maxsplit=1) for line in sums.read_text().splitlines() if line)
    listed = {posixpath.join(beside, name.lstrip("*")): sha256 for sha256, name in lines}

    suffixes = (".hea", ".dat", ".mat", *(pinned.annotations if pinned.labelled else ()))
    names = []
    for record in records:
        if f"{record}.hea" not in listed:
            raise ValueError(f"{database} has no record {record!r}; {sums} lists them")
        names += [record + suffix for suffix in suffixes if record + suffix in listed]
    for number, name in enumerate(names, 1):
        if _ensure(folder / name, f"{remote}/{name}", listed[name], patience, progress):
            progress(f"{database}: {number}/{len(names)} {name}")
    return {pinned.sums: pinned.sums_sha256} | {name: listed[name] for name in names}


def folder_with(database: str, record: str, cache: str | os.PathLike[str]) -> Path:
    """The folder in which the record lies intact, even if the cache was since emptied or harmed."""
    fetch(database, [record], cache)
    return folder_of(database, cache)


def _is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _ensure(
    path: Path, location: str, sha256: str, patience: Patience, progress: Callable[[str], None]
) -> bool:
    """Make `path` hold the right bytes; True if they had to be fetched."""
    if path.is_file():
        if _sha256(path.read_bytes()) == sha256:
            return False
        if not _is_url(location) and Path(location).resolve() == path.resolve():
            raise DownloadError(f"{path} fails its checksum; replace it with an intact copy")
        progress(f"{path} is damaged; fetching it again")
        path.unlink()
    # Held in memory until its hash is right, so that no bad byte ever reaches the cache.
    if _is_url(location):
        content = _download(location, sha256, patience, progress)
    else:
        content = _copy(Path(location), sha256)
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as partial:
        partial.write_bytes(content)
    return True


def _copy(path: Path, sha256: str) -> bytes:
    if not path.is_file():
        raise DownloadError(
            f"the mirror lacks {path}; lay it out as <database>/<version>/<file>, "
            "or unset PHYSIONET_MIRROR"
        )
    content = path.read_bytes()
    if _sha256(content) != sha256:
        raise DownloadError(f"{path} fails its checksum; replace it with an intact copy")
    return content


def _open(url: str, timeout_s: float) -> http.client.HTTPResponse:
    handlers = []
    if url.lower().startswith("https"):
        context = ssl.create_default_context()
        context.load_verify_locations(certifi.where())  # python.org's macOS Python has no roots
        handlers.append(urllib.request.HTTPSHandler(context=context))
    return urllib.request.build_opener(*handlers).open(url, timeout=timeout_s)


def _retry_after_s(value: str | None) -> float:
    """The wait that a Retry-After header asks for, in seconds or until a date (RFC 9110)."""
    text = (value or "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", text):
        return float(text)
    date = email.utils.parsedate_tz(text)
    with suppress(OverflowError, ValueError):
        return max(email.utils.mktime_tz(date) - time.time(), 0.0) if date else 0.0
    return 0.0


def _download(url: str, sha256: str, patience: Patience, progress: Callable[[str], None]) -> bytes:
    cause, asked_s = "", 0.0
    for attempt in range(patience.attempts):
        if attempt:
            pause_s = max(patience.pause_s * 2 ** (attempt - 1), asked_s)
            progress(f"{url}: {cause}; trying again in {pause_s:.0f} s")
            time.sleep(pause_s)
        asked_s = 0.0
        try:
            with _open(url, patience.timeout_s) as response:
                content = response.read(_MOST_BYTES)
                cut = bool(response.length)
        except urllib.error.HTTPError as error:
            cause = f"HTTP {error.code} {error.reason}"
            asked_s = _retry_after_s(error.headers.get("Retry-After"))
            if asked_s > patience.longest_pause_s:
                cause += f", and the server asks for a wait of {asked_s:,.0f} s"
                break
            if error.code < 500 and error.code not in (408, 429):
                break  # asking again will not change the answer
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            if isinstance(reason, ssl.SSLCertVerificationError):
                raise DownloadError(
                    f"could not download {url}: the server's certificate cannot be verified "
                    f"({reason.verify_message}). Check this computer's clock; if your network "
                    "inspects traffic, set SSL_CERT_FILE to its root certificate; or set "
                    "PHYSIONET_MIRROR to a folder that has a copy"
                ) from error
            cause = str(reason) or type(error).__name__
        else:
            if _sha256(content) == sha256:
                return content
            cause = "the connection was cut" if cut else "the file fails its checksum"
    raise DownloadError(
        f"could not download {url}: {cause}. Try again later, or set PHYSIONET_MIRROR to a "
        "folder or URL that has an intact copy"
    )
