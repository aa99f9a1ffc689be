"""`hullslam serve` as a process of its own, and Chromium to look at it."""

import http.client
import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest


@contextmanager
def served(*arguments, folder=None):
    """Yields the address that the command prints."""
    command = [sys.executable, "-m", "hullslam", "serve", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def ask(address, path, body=None, headers=None, token=True):
    """The status and the content of one request to the served page. A body that is not bytes is sent as JSON."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=120)
    data = body if body is None or isinstance(body, bytes) else json.dumps(body)
    try:
        connection.request(
            "GET" if body is None else "POST", (parts.path if token else "/") + path, data, headers or {}
        )
        answer = connection.getresponse()
        content = answer.read()
        return answer.status, json.loads(content) if "json" in answer.getheader("content-type", "") else content
    finally:
        connection.close()


@contextmanager
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        try:
            yield browser
        finally:
            browser.close()
