"""Opens a report in headless Chromium, uses it as a reader would, and returns what it showed."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

PROBE = Path(__file__).with_name("browser_probe.js").read_text(encoding="utf-8")


def chromium(page, *options):
    """Returns what it prints, and fails if the page writes to the console."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs Chromium, which is not installed")
    # The sandbox cannot start as root. No host's name resolves, so the browser stays offline.
    quiet = ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"]
    profile = f"--user-data-dir={page.parent.parent / 'profile'}"
    process = subprocess.run(
        [
            program,
            "--headless",
            *quiet,
            profile,
            "--enable-logging=stderr",
            *options,
            page.as_uri(),
        ],
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        check=True,
    )
    assert [line for line in process.stderr.splitlines() if ":CONSOLE" in line] == []
    return process.stdout


def views(run, *choices):
    """What the page shows at first, and after each choice in turn: see browser_probe.js."""
    page = run.folder / "probed.html"
    steps = json.dumps([{}, *choices]).replace("<", "\\u003c")
    report = (run.folder / "report.html").read_text(encoding="utf-8")
    page.write_text(f"{report}<script>{PROBE}\nprobe({steps});</script>", encoding="utf-8")
    dom = chromium(page, "--dump-dom", "--window-size=1000,800")
    return json.loads(html.unescape(re.search(r'<pre id="seen">(.*)</pre>', dom, re.DOTALL)[1]))


def shows(text, value):
    """Whether the text is the value, to the last digit that it has."""
    digits = re.sub(r"[,%+*\s]", "", text).replace("\N{MINUS SIGN}", "-")
    return abs(float(digits) - float(value)) <= 0.51 * 10 ** -len(digits.partition(".")[2])
