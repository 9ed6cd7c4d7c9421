"""The Python package, which python/benchmark measures in its own environment."""

import json
import subprocess

from report import figure, times
from runners import ROOT
from sections import Bench


def from_arrays(bench: Bench) -> None:
    """the Python package beside numpy and pymdptoolbox, once scripts/python has built it"""
    python, report = ROOT / "target/python/bin/python", bench.report
    if not python.exists():
        return
    command = [python, ROOT / "python/benchmark/arrays.py"]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    rows = []
    for key, peer, wanted in (("numpy", "numpy, L1 balls", 10), ("toolbox", "pymdptoolbox, no uncertainty", 1)):
        ours, theirs = found[key]["ours"], found[key]["theirs"]
        report.require(found[key]["distance"] <= 2e-6, peer, f"the values differ by {found[key]['distance']}")
        rows.append([peer, figure(ours), figure(theirs), times(theirs / ours)])
        report.target(f"Python: {peer} / rmdp", theirs / ours, "≥", wanted)
    report.table("From dense 500 × 10 arrays to an answer", ["Peer", "rmdp (s)", "Peer (s)", "Peer / rmdp"], rows)
    report.target("Python: building and solving a tiny model", 1e3 * found["tiny"], "<", 1, " ms")
    for kind, size in found["bytes"].items():
        report.target(f"Python: peak memory for each of ten million transitions, {kind}", size, "≤", 60, " bytes")
