"""Just enough of Chromium's DevTools protocol, spoken over two pipes, to use a page as a reader does."""

import json
import os
import select
import shutil
import subprocess
from itertools import count

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
PATIENCE = 120  # seconds; only a browser that hangs takes this long


def find_browser():
    return next(filter(None, map(shutil.which, NAMES)), None)


class Browser:
    """One headless tab. `events` holds what the browser has reported since the page was opened."""

    def __init__(self, executable, profile):
        (its_input, self._commands), (self._replies, its_output) = os.pipe(), os.pipe()
        flags = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={profile}", "--no-first-run"]
        # The sandbox cannot start as root or in most containers, and the only pages are our own.
        flags += ["--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        # Chromium listens on descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", executable, *flags],
            stdin=its_input,
            stdout=its_output,
        )
        os.close(its_input)
        os.close(its_output)
        self._ids, self._unread, self._session, self.events = count(1), b"", {}, []
        target = self._call("Target.createTarget", url="about:blank")
        self._session = self._call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self._call(f"{domain}.enable")

    def close(self):
        # It exits when its pipe closes.
        os.close(self._commands)
        self._process.wait(PATIENCE)
        os.close(self._replies)

    def open(self, url, width=1400):
        self._call(
            "Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False
        )
        for address in ("about:blank", url):
            self.events.clear()
            self._call("Page.navigate", url=address)
            while not self._reported("Page.loadEventFired"):
                self.events.append(self._receive())

    def evaluate(self, expression):
        reply = self._call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def each(self, selector, field="textContent"):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(n => n.{field})")

    def text(self, selector):
        (text,) = self.each(selector)
        return text

    def click(self, selector):
        self.evaluate(f"document.querySelector({json.dumps(selector)}).click()")

    def press(self, key):
        self._call("Input.dispatchKeyEvent", type="rawKeyDown", key=key)

    def errors(self):
        logged = [event for event in self._reported("Log.entryAdded") if event["entry"]["level"] == "error"]
        return logged + self._reported("Runtime.exceptionThrown")

    def requests(self):
        return [event["request"]["url"] for event in self._reported("Network.requestWillBeSent")]

    def _reported(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def _call(self, method, **params):
        call = {"id": next(self._ids), "method": method, "params": params} | self._session
        os.write(self._commands, json.dumps(call).encode() + b"\0")
        while (message := self._receive()).get("id") != call["id"]:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            ready, _, _ = select.select([self._replies], [], [], PATIENCE)
            chunk = os.read(self._replies, 1 << 16) if ready else b""
            assert chunk, "the browser has stopped answering"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)
