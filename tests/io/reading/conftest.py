import pytest

import steadytrace


@pytest.fixture(scope="session")
def read_text(tmp_path_factory):
    """Saves text, or bytes, or lines with a final line end, and reads the file."""
    path = tmp_path_factory.mktemp("text") / "table.csv"

    def read(content, fs=None):
        if isinstance(content, list):
            content = "".join(f"{line}\n" for line in content)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return steadytrace.read(path, fs)

    return read
