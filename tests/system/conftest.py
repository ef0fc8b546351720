import contextlib
import pathlib
import sys
import tempfile

import pytest

sys.dont_write_bytecode = True
pytest.register_assert_rewrite("cluster", "horizond", "story", "stream", "wire")

import horizond  # noqa: E402
import invented  # noqa: E402
import nats_servers  # noqa: E402
from certificates import Certificates  # noqa: E402


@pytest.fixture(scope="session")
def bin_dir():
    return horizond.BIN_DIR


@pytest.fixture
def home():
    """A directory for sockets. pytest's own can be too long for their paths."""
    with tempfile.TemporaryDirectory(prefix="hz-") as directory:
        yield pathlib.Path(directory)


@pytest.fixture
def start_daemon(home):
    """Starts daemons with the given flags. The test fails if one does not then stop cleanly."""
    with contextlib.ExitStack() as running:
        def start(*arguments, variables=None):
            started = horizond.Daemon(home, *arguments, variables=variables)
            running.callback(started.stop)
            started.wait_until_ready()
            return started

        yield start


@pytest.fixture
def daemon(start_daemon):
    """An empty daemon whose clock is held at the invented satellites' epoch."""
    return start_daemon("--start", invented.EPOCH, "--speed", "0")


@pytest.fixture(scope="session")
def certificates(tmp_path_factory):
    return Certificates(tmp_path_factory.mktemp("certificates"))


@pytest.fixture
def lone_nats(home):
    """One NATS server, for tests of a cluster that do not need it to be replicated."""
    with nats_servers.Servers(home) as servers:
        yield servers


@pytest.fixture
def replicated_nats(home):
    with nats_servers.Servers(home, 3) as servers:
        yield servers
