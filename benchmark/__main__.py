"""Times the native binary, the page in Chromium and Storm side by side, and checks every answer."""

import argparse
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

import growth
import kinds
import ltl
import python_package
import sections
import set_kinds
import sweeps
from report import Report
from runners import ROOT, Runners

SECTIONS = {
    "solve": sections.interval_instances,
    "baseline": kinds.against_baseline,
    "others": kinds.other_intervals,
    "plain": kinds.plain_models,
    "dense": kinds.dense_models,
    "sets": set_kinds.against_plain_balls,
    "memory": kinds.bandwidth,
    "sweeps": sweeps.one_sweep,
    "abstractions": sweeps.abstractions,
    "balls": sections.norm_balls,
    "page": sections.responsiveness,
    "average": sections.long_run_average,
    "scaling": sections.scaling,
    "families": growth.families,
    "drift": sections.slow_drift,
    "wide": sections.wide_sets,
    "proofs": sections.certificates,
    "ltl": ltl.patrols_and_patterns,
    "python": python_package.from_arrays,
}


def hardware() -> str:
    cpu_info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = name[1] if name else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:8} {section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark",
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--only", default="", metavar="TEXT", help="only instances whose name contains this")
    parser.add_argument("--repeat", type=int, default=3, metavar="N", help="the least runs per figure (default: 3)")
    parser.add_argument(
        "--instances",
        type=Path,
        default=ROOT.parent / "shared/benchmarks",
        metavar="FOLDER",
        help="the published instances (default: ../shared/benchmarks); without them, the project's own models run",
    )
    parser.add_argument("--baseline", type=Path, metavar="BINARY", help="an earlier rmdp to compare with")
    parser.add_argument("--no-build", action="store_true", help="use the binary and the site as they are")
    parser.add_argument("--no-page", action="store_true", help="leave out the browser")
    parser.add_argument("--no-storm", action="store_true", help="leave out Storm")
    arguments = parser.parse_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {name!r}; the sections are {', '.join(SECTIONS)}")
    if arguments.baseline and not (arguments.baseline.is_file() and os.access(arguments.baseline, os.X_OK)):
        parser.error(f"--baseline must name a program, which {arguments.baseline} is not")
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    report = Report()
    with tempfile.TemporaryDirectory(prefix="rmdp-benchmark-") as folder:
        runners = Runners(Path(folder), arguments.repeat, not arguments.no_page, not arguments.no_storm)
        runners.baseline_binary = arguments.baseline
        storm = f"stormpy {runners.storm_version}" if runners.storm_version else "no Storm"
        print(f"{hardware()}; load average {os.getloadavg()[0]:.1f} at the start; {storm}.", flush=True)
        bench = sections.Bench(runners, report, arguments.instances.resolve(), arguments.only)
        for name in arguments.sections or SECTIONS:
            SECTIONS[name](bench)
    return report.finish()


sys.exit(main())
