import json
import subprocess
from pathlib import Path

import pytest

import rmdp

ROOT = Path(__file__).parents[2]

BRIDGE = """
label home: home
state start
  bridge reward 1 -> home 0.7, start 0.3
  detour reward 3 -> home
state home
"""


@pytest.fixture
def bridge():
    return rmdp.parse(BRIDGE)


@pytest.fixture
def courier():
    return rmdp.load(ROOT / "models/courier.rmdp")


@pytest.fixture
def endless():
    """A model and a query that take a billion sweeps."""
    text = "state a\n reward 1 -> a [0.4, 0.6], b [0.4, 0.6]\nstate b\n -> a"
    return rmdp.parse(text), "Rmaxmin=? [C<=1000000000]"


@pytest.fixture(scope="session")
def command_line():
    subprocess.run(["cargo", "build", "--quiet"], cwd=ROOT, check=True)

    def run(*arguments):
        command = [ROOT / "target/debug/rmdp", *arguments, "--json"]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    return run
