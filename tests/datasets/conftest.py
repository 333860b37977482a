import pytest
import yaml

from sbc.datasets import download
from server import serving


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(download, "FIRST_PAUSE_SECONDS", 0.01)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as running:
        yield running


@pytest.fixture
def register(server, tmp_path, monkeypatch):
    """Writes a registry whose sources are all on the test's server. Only then may sbc download."""

    def write(name, **entry):
        assert all(source["url"].startswith(server.url) for source in entry.get("sources", []))
        (tmp_path / "registry.yaml").write_text(yaml.safe_dump({"datasets": {name: entry}}))
        monkeypatch.setenv("SBC_REGISTRY", str(tmp_path / "registry.yaml"))
        monkeypatch.delenv("SBC_OFFLINE", raising=False)

    return write
