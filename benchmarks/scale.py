"""Memory and time of very large studies, beside runs of about a tenth their size.

python -m benchmarks.scale [WORD]    # Only the rows with this word in their title.
"""

import sys
import tempfile
import tomllib
from pathlib import Path

import tomli_w

from benchmarks.running import watched
from spinward import examples

LIVES = """
machine = "swing-bucket.toml"
[uncertain]
"operation.speed" = {{ distribution = "normal", cov = 0.005 }}
"bucket.load" = {{ distribution = "normal", cov = 0.02 }}
"bucket.concentration" = {{ distribution = "normal", cov = 0.04 }}
[monte_carlo]
outputs = ["life.cycles"]
samples = {count}
"""
SWEEP = """
machine = "swing-bucket.toml"
[variables]
"mounts.stiffness" = {{ min = "40 N/mm", max = "600 N/mm" }}
"shaft.neck.diameter" = {{ min = "12 mm", max = "28 mm" }}
"bucket.wall_scale" = {{ min = 0.9, max = 2.5 }}
"containment.thickness" = {{ min = "3 mm", max = "20 mm" }}
[sweep]
sampling = "sobol"
samples = {count}
outputs = ["containment.mass", "life.cycles", "vibration.transmitted_force"]
require = ["containment.margin >= 1", "separation.margin >= 15 %"]
"""
DEMO = tomllib.loads(examples.path("lighter-shell").read_text("utf-8"))
SOBOL = (
    tomli_w.dumps({"machine": DEMO["machine"], "uncertain": DEMO["uncertain"]})
    + """
[sensitivity]
outputs = ["life.cycles", "containment.margin"]
second_order = true
samples = {count}
"""
)
SEARCH = """
machine = "swing-bucket.toml"
[variables]
"operation.speed" = {{ min = "3600 rpm", max = "4400 rpm" }}
"bucket.wall_scale" = {{ min = 0.9, max = 2.5 }}
"containment.thickness" = {{ min = "3 mm", max = "20 mm" }}
[optimize]
minimize = ["containment.mass", "rotor.mass"]
maximize = ["life.cycles", "containment.margin"]
population = {count}
generations = 3
"""
CASES = {
    "Life samples": (LIVES, 10**7),
    "Designs of a sweep": (SWEEP, 10**6),
    "Sobol' samples": (SOBOL, 2**20),
    "Population of NSGA-III": (SEARCH, 10**4),
}


def measure(text, count):
    """Seconds, the most megabytes that any one process held, and the report's megabytes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        examples.copy("lighter-shell", folder)
        (folder / "study.toml").write_text("format = 1\n" + text.format(count=count))
        command = [sys.executable, "-m", "spinward", "run", "study.toml", "--out", "out"]
        seconds, memory = watched([*command, "--jobs", "2"], folder)
        return seconds, memory, (folder / "out" / "report.html").stat().st_size / 1e6


def main():
    print("| Work | Count | Time | Of a tenth | Largest process | Report |")
    holds = True
    for title, (text, count) in CASES.items():
        if sys.argv[1:] and sys.argv[1] not in title:
            continue
        tenth, (seconds, memory, report) = measure(text, count // 10)[0], measure(text, count)
        cells = f"{seconds:.0f} s", f"{tenth:.0f} s", f"{memory:.0f} MB", f"{report:.1f} MB"
        print(f"| {title} | {count:,} | {' | '.join(cells)} |", flush=True)
        holds &= seconds < 12 * tenth and memory < 1000 and report < 15
    sys.exit(0 if holds else "A run is over its limit.")


if __name__ == "__main__":
    main()
