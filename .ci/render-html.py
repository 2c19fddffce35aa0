"""Drives the HTML figures in headless Chromium with real keys and clicks, in the current folder."""
import fcntl
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

SOS = sys.argv[1]
FACTORIAL = "y := 1; while x > 1 do (y := y * x; x := x - 1)"
HOSTILE = ["</script><script>alert(1)</script>", 'a"b\\', "x_1%", "größe", "<!--", "&amp;"]


class Browser:
    """One tab, spoken to by the DevTools protocol over the descriptors 3 and 4."""

    def __init__(self, profile):
        (its_input, commands), (answers, its_output) = os.pipe(), os.pipe()
        ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (its_input, its_output)]
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                 "--window-size=1280,900", "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        redirect = f'exec chromium "$@" 3<&{ends[0]} 4>&{ends[1]}'
        self.process = subprocess.Popen(["bash", "-c", redirect, "bash", *flags], pass_fds=ends, stderr=subprocess.DEVNULL)
        for end in (its_input, its_output, *ends):
            os.close(end)
        self.commands, self.answers, self.unread = commands, answers, b""
        self.count, self.events, self.session = 0, [], {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            self.unread += os.read(self.answers, 1 << 20) or sys.exit("Chromium has ended")
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        event, details = message.get("method"), message.get("params")
        assert event not in ("Runtime.exceptionThrown", "Page.javascriptDialogOpening"), details
        assert event != "Network.requestWillBeSent" or details["request"]["url"].startswith(("file:", "data:")), details
        self.events.append(event)
        return message

    def call(self, method, **params):
        self.count += 1
        os.write(self.commands, json.dumps({"id": self.count, "method": method, "params": params, **self.session}).encode() + b"\0")
        while (message := self.receive()).get("id") != self.count:
            pass
        assert "error" not in message, message
        return message["result"]

    def open(self, name, *command):
        made = subprocess.run([SOS, *command, "-o", name], stdin=subprocess.DEVNULL)
        assert made.returncode == 0, command
        self.events.clear()
        self.call("Page.navigate", url=Path(name).resolve().as_uri())
        while "Page.loadEventFired" not in self.events:
            self.receive()

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, (expression, answer)
        return answer["result"].get("value")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map((e) => e.textContent)")

    def press(self, key):
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def click(self, selector):
        x, y = self.value(f"""{{
            const target = document.querySelector({json.dumps(selector)});
            target.scrollIntoView({{ block: "center", inline: "center" }});
            const box = target.getBoundingClientRect();
            [box.x + box.width / 2, box.y + box.height / 2]
        }}""")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def close(self):
        self.process.terminate()
        self.process.wait()


def stepper(browser):
    browser.open("stepper.html", "trace", "imp", "-e", "x := 1; y := x + 1; größe := y")
    assert browser.texts("#position") == ["Step 0 of 3"] and not browser.texts(".inference")
    browser.press("ArrowRight")
    browser.press("ArrowRight")
    assert browser.texts("#position") == ["Step 2 of 3"]
    assert {"y", "2"} <= set(browser.texts(".current mark")) and "x" not in browser.texts(".current mark")
    assert any("x + 1" in text for text in browser.texts("#derivation .conclusion"))
    browser.press("ArrowLeft")
    assert browser.texts("#position") == ["Step 1 of 3"]
    browser.press("End")
    browser.press("ArrowRight")
    assert browser.texts("#position") == ["Step 3 of 3"] and "größe" in browser.texts(".current")[0]
    assert browser.value("document.getElementById('ending').checkVisibility()")
    browser.press("Home")
    assert browser.texts("#position") == ["Step 0 of 3"]


def folding(browser):
    browser.open("small.html", "derive", "imp", "-e", "x := 1 + 2")
    assert len(browser.texts(".inference")) == 4
    browser.click('.conclusion[data-node="1"]')
    assert len(browser.texts(".inference")) == 2
    browser.click(".more")
    assert len(browser.texts(".inference")) == 4


def large_derivation(browser):
    browser.open("large.html", "derive", "imp", "-e", "while x < 1300 do x := x + 1")
    nodes = browser.value("data.length")
    assert nodes > 10_000 and 1 < len(browser.texts(".inference")) < 100
    browser.click("#unfold")
    assert browser.value("document.querySelectorAll('.line').length") == nodes
    browser.click('button[data-node="8"]')
    assert len(browser.texts(".line")) == 9
    browser.click("#unfold")
    browser.click("#as-tree")
    assert 100 < len(browser.texts(".inference")) < 2000
    browser.click('.more[data-climb]')
    assert "A subtree at depth" in browser.texts("#derivation .hint")[0]


def graph(browser):
    lines = "".join(f'({index}, "{label}", {index + 1})\n' for index, label in enumerate(HOSTILE))
    for name in ("graph.svg", "graph.html"):
        browser.open(name, "explore", "aut", "-e", f"des (0, {len(HOSTILE)}, {len(HOSTILE) + 1})\n{lines}")
        assert browser.texts(".arrow text") == [label if len(label) <= 32 else label[:32] + "…" for label in HOSTILE]
        assert browser.texts(".deadlock text") == [str(len(HOSTILE))]
    browser.click(".deadlock")
    assert browser.texts("#chosen") == [f"{len(HOSTILE)} (deadlock)"]


def proof(browser):
    browser.open("proof.html", "equiv", "imp", "-e", "while $b do (skip; $c)", "-e", "while $b do $c")
    assert browser.texts("mark") and browser.texts("td.rule")


def rule_books(browser):
    listed = json.loads(subprocess.check_output([SOS, "list", "--format", "json"]))
    for name in (language["name"] for language in listed["languages"]):
        judgments = json.loads(subprocess.check_output([SOS, "rules", name, "--format", "json"]))["judgments"]
        browser.open(f"rules-{name}.html", "rules", name)
        assert browser.texts("figure .rule") == [rule["name"] for judgment in judgments for rule in judgment["rules"]], name
        assert browser.value("document.documentElement.scrollWidth <= innerWidth"), f"{name} runs off the page"


def light_and_dark(browser):
    def brightness(scheme):
        browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        return browser.value(r"Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0])")

    browser.open("factorial.html", "derive", "imp", "-e", FACTORIAL, "--set", "x=3")
    assert brightness("dark") < 64 < 192 < brightness("light")


def main():
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium has not answered in ten minutes"))
    signal.alarm(600)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            for check in (stepper, folding, large_derivation, graph, rule_books, light_and_dark, proof):
                check(browser)
                print(f"HTML: {check.__name__.replace('_', ' ')}")
        finally:
            browser.close()


main()
