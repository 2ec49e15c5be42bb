"""wayside as a stranger gets it: installed into a clean environment, and used far from the checkout."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.support import ROOT, free_port, require, until

pytestmark = [pytest.mark.slow, pytest.mark.timeout(900)]


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


class Installed:
    """It replaces any wayside that is in the `environment`."""

    def __init__(self, environment, folder, requirement):
        self.environment, self.home = environment, folder / "home"
        self.home.mkdir()
        variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        self.options = {"cwd": self.home, "env": variables | {"XDG_STATE_HOME": str(folder / "state")}}
        pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
        run(*pip, "uninstall", "--yes", "wayside", **self.options)
        assert not list(environment.glob("lib/*/site-packages/wayside*"))
        # Compiling every module of every dependency would take a long time.
        run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", requirement, **self.options)
        self.command = self.environment / "bin/wayside"

    def __call__(self, *arguments):
        return run(self.command, *arguments, **self.options)

    def reports(self, *arguments):
        """What a command prints, whether or not it succeeds."""
        return subprocess.run(
            [self.command, *arguments], capture_output=True, text=True, **self.options
        ).stdout

    @contextmanager
    def running(self, *arguments):
        """Gives the file that holds its output. It must still be running at the end, and stop cleanly."""
        log = self.home / f"{arguments[0]}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [self.command, *arguments], stdout=output, stderr=output, **self.options
            )
        try:
            yield log
            assert process.poll() is None, log.read_text()
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0, log.read_text()
            assert "Traceback" not in log.read_text()
        finally:
            process.kill()


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """It starts empty, and only ever gets what the package says that it depends on."""
    run(sys.executable, "-m", "venv", "--without-pip", folder := tmp_path_factory.mktemp("venv"))
    return folder


@pytest.fixture(params=["wheel", "git"])
def wayside(request, environment, tmp_path):
    if request.param == "git":
        require((ROOT / ".git").exists(), "this is not a git checkout")
        return Installed(environment, tmp_path, f"git+{ROOT.as_uri()}")
    # With no option, build makes the wheel from the source distribution, which tests that too.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", ROOT)
    return Installed(environment, tmp_path, next(tmp_path.glob("dist/*.whl")))


def move_to_free_ports(*files):
    """Give each port in these YAML files a free one, and return them by their old numbers."""
    ports = {}

    def moved(found):
        return f"{found[1]}{ports.setdefault(int(found[2]), free_port())}"

    for file in files:
        file.write_text(re.sub(r"(127\.0\.0\.1:|port: )([0-9]+)", moved, file.read_text()))
    return ports


async def test_an_installed_wayside_demonstrates_and_starts_a_site(wayside):
    for site in ROOT.glob("config/*/site.yaml"):
        assert "OK" in wayside("check", site.parent.name)

    (shipped,) = wayside.environment.glob("lib/*/site-packages/wayside/_shipped")
    move_to_free_ports(shipped / "config/jackson/site.yaml", shipped / "io_maps/jackson.yaml")
    with wayside.running("demo", "jackson") as log:
        await until(lambda: "http://" in log.read_text(), timeout=120)

    wayside("new", "mysite")
    assert "discrete_input 1" in wayside("check", "mysite")
    assert "fill_and_empty" in wayside("sim", "mysite")
    move_to_free_ports(*(wayside.home / "mysite").glob("*.yaml"))
    with wayside.running("run", "mysite"):
        await until(lambda: "RUN" in wayside.reports("status", "mysite"), timeout=120)
