"""The page's main ways in Firefox, which Playwright can't drive unless it is its own build."""

import shutil
import subprocess
import time

import httpx
import pytest

from tests.servers import free_port
from tests.web.visitor import CHATTY, LETTER, SAMPLE

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = pytest.mark.skipif(
    not (FIREFOX and shutil.which("geckodriver")), reason="Firefox or geckodriver is not installed"
)


def eventually(attempt, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


class Firefox:
    """A WebDriver session. Finding an element waits for it."""

    def __init__(self, driver, downloads):
        prefs = {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
        options = {"binary": FIREFOX, "args": ["-headless"], "prefs": prefs}
        wanted = {"moz:firefoxOptions": options, "timeouts": {"implicit": 60_000}}
        self._driver, self.session = driver, ""
        started = self.call("", {"capabilities": {"alwaysMatch": wanted}})
        self.session = f"/{started['sessionId']}"

    def call(self, path, body):
        response = self._driver.post(f"/session{self.session}{path}", json=body)
        assert response.is_success, response.text
        return response.json()["value"]

    def find(self, xpath):
        (element,) = self.call("/element", {"using": "xpath", "value": xpath}).values()
        return f"/element/{element}"

    def press(self, name):
        control = f"(//button | //a)[normalize-space()='{name}' or @aria-label='{name}']"
        self.call(f"{self.find(control)}/click", {})

    def type(self, xpath, text):
        self.call(f"{self.find(xpath)}/value", {"text": text})

    def expect_verdict(self, words):
        self.find(f"//p[@class='verdict'][contains(., '{words}')]")


@pytest.fixture
def firefox(tmp_path):
    port = free_port()
    process = subprocess.Popen(["geckodriver", "--port", str(port)], stdout=subprocess.DEVNULL)
    patient = httpx.HTTPTransport(retries=8)
    try:
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", timeout=120, transport=patient
        ) as driver:
            browser = Firefox(driver, tmp_path)
            yield browser
            driver.delete(f"/session{browser.session}")
    finally:
        process.terminate()
        process.wait()


def test_texts_are_added_and_each_question_is_answered(firefox, server, corpus, tmp_path):
    firefox.call("/url", {"url": f"{server.url}/#corpus?corpus={corpus.name}"})
    firefox.type("//input[@type='file']", str(SAMPLE / "known.jsonl"))
    firefox.press("Add 24 texts")
    firefox.find("//p[contains(., 'Added 24 texts')]")
    firefox.press("Attribute")
    firefox.type("//textarea", LETTER)
    firefox.call(firefox.find("//button[.='Attribute']") + "/click", {})
    firefox.expect_verdict(CHATTY)
    firefox.press("Save report")
    report = tmp_path / "attribution.html"
    eventually(lambda: report.exists() and "</html>" in report.read_text(encoding="utf-8"))
    firefox.press("Check")
    firefox.expect_verdict("of new texts")

    for question, words in {
        "Which texts go together?": "24 texts fall into",
        "Did this person write it?": f"for the view that {CHATTY}",
        "Who wrote which part?": "3 hands",
    }.items():
        firefox.press("whowrote")
        firefox.press(f"Try the sample: {question}")
        firefox.expect_verdict(words)
        firefox.find("//figure/*[local-name()='svg']")
