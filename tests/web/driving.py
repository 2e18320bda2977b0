"""A real server and a real browser, for the page's tests and its benchmark."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]


def find_chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        yield browser
        browser.close()


class Server:
    """`seqalloc serve` in a process of its own. Leaving the block kills it without warning."""

    def __init__(self, folder, *arguments, port=0, **environment):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "seqalloc", "serve", "--port", *map(str, (port, *arguments))],
            cwd=folder,
            env={**os.environ, **environment},
            stdout=subprocess.PIPE,
            text=True,
        )
        address = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        assert address, "the server did not start"
        self.url, self.port = address[0], int(address[1])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()


def type_pick(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Enter")
