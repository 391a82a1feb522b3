"""The page as a whole: the first visit, keys, accessibility and the API's reference."""

import pytest
from playwright.sync_api import expect

from tests.servers import Server
from tests.web.visitor import (
    CHATTY,
    LETTER,
    PHONE,
    UNKNOWN,
    assert_accessible,
    attribute,
    choose,
    column,
    load_sample,
    press,
    save,
)

DESKTOP_IN_LIGHT = {"color_scheme": "light"}
PHONE_IN_DARK = {"color_scheme": "dark", **PHONE}


@pytest.fixture(scope="module")
def guarded_url(tmp_path_factory):
    database = f"sqlite:///{tmp_path_factory.mktemp('guarded') / 'whowrote.db'}"
    with Server(database, api_keys="full-key", read_keys="read-key") as server:
        server.client.headers["Authorization"] = "Bearer full-key"
        load_sample(server)
        yield server.url


def enter_key(page, key):
    page.get_by_label("Key", exact=True).fill(key)
    page.keyboard.press("Enter")


def tab_to(page, name):
    for _ in range(40):
        page.keyboard.press("Tab")
        if (
            page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent")
            == name
        ):
            return
    pytest.fail(f"Tab never reaches {name}")


@pytest.mark.parametrize("device", [DESKTOP_IN_LIGHT, PHONE_IN_DARK], ids=["desktop", "phone"])
def test_every_view_is_accessible(visit, sample, corpus, device):
    page = visit(f"#corpus?corpus={corpus.name}", **device)
    choose(page, {"Austen_Emma.txt": "Emma Woodhouse", "stray.txt": "By nobody"})
    expect(page.get_by_label("Author of stray.txt")).to_be_visible()
    assert_accessible(page)

    page.get_by_label("Current corpus").select_option(sample.name)
    expect(page.get_by_role("link", name=CHATTY)).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name=CHATTY).click()
    expect(page.get_by_role("img", name="Vocabulary growth")).to_be_visible()
    assert_accessible(page)
    press(page, "Merge…")
    assert_accessible(page)
    page.keyboard.press("Escape")

    page.get_by_role("link", name="Attribute", exact=True).click()
    attribute(page, UNKNOWN)
    expect(page.locator(".passage")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Check", exact=True).click()
    press(page, "Run the check")
    expect(page.get_by_role("table", name="Confusion matrix")).to_be_visible()
    assert_accessible(page)


def test_the_keyboard_is_enough(visit, sample):
    page = visit(f"#corpus?corpus={sample.name}")
    expect(page.get_by_role("link", name=CHATTY)).to_be_visible()
    tab_to(page, "Attribute")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Text to attribute")).to_be_visible()
    tab_to(page, "Text to attribute")
    page.keyboard.insert_text(UNKNOWN)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".results")).to_be_focused()
    tab_to(page, "“and”")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("In context")


def test_it_asks_for_a_key_until_one_is_right(visit, guarded_url):
    page = visit(at=guarded_url)
    enter_key(page, "wrong")
    expect(page.get_by_role("alert")).to_contain_text("not accepted")
    press(page, "Cancel")
    press(page, "Enter a key")
    enter_key(page, "full-key")
    page.get_by_role("link", name="Corpus").click()
    expect(page.get_by_role("button", name="Export")).to_be_visible()
    press(page, "Forget key")
    expect(page.get_by_role("dialog")).to_contain_text("needs a key")


def test_a_read_key_is_offered_only_what_it_may_do(visit, guarded_url, tmp_path):
    page = visit(at=guarded_url)
    enter_key(page, "read-key")
    expect(page.get_by_role("button", name="Try the sample")).to_have_count(1)
    page.get_by_role("link", name="Attribute").click()
    choose(page, {"letter.txt": UNKNOWN})
    expect(page.locator(".passage")).to_have_text(UNKNOWN)
    press(page, "“and”")
    expect(page.get_by_role("dialog")).to_contain_text("needs a key with full rights")
    expect(page.get_by_role("dialog").locator("cite bdi")).to_have_count(0)
    press(page, "Close")
    for path in ("concordance?q=and&corpus=sample", "provenance?corpus=sample"):
        headers = {"Authorization": "Bearer read-key"}
        assert page.request.get(f"{guarded_url}/{path}", headers=headers).status == 403
    report = visit(save(page, "Save report", tmp_path).as_uri())
    expect(report.get_by_role("main")).to_contain_text("may not list the corpus’s texts")
    choose(page, {"two.csv": "name,text\nfirst,Oh my goodness!\nsecond,Nobody said why.\n"})
    expect(column(page, "Texts", 1)).to_have_text(["first", "second"])

    page.get_by_role("link", name="Corpus").click()
    page.get_by_role("link", name=CHATTY).click()
    expect(
        page.get_by_text("Seeing texts and markers needs a key with full rights")
    ).to_be_visible()
    expect(page.get_by_role("main").get_by_role("button")).to_have_count(0)
    page.get_by_role("link", name="Check").click()
    expect(page.get_by_text("Checking a corpus needs a key with full rights")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_read_key_sends_its_files_unread(visit, guarded_url):
    page = visit("#segment", at=guarded_url)
    enter_key(page, "read-key")
    choose(page, {"letter.txt": UNKNOWN}, "Choose a file…")
    expect(page.locator(".part").first).to_contain_text(UNKNOWN[:40])
    page.get_by_role("link", name="Group").click()
    choose(page, {"a.txt": UNKNOWN, "b.txt": LETTER})
    expect(page.locator(".verdict")).to_contain_text("The 2 texts")


def test_it_works_behind_a_path_prefix(visit, server, sample):
    page = visit("health")
    asked = []

    def proxy(route):
        asked.append(route.request.url)
        route.fulfill(response=route.fetch(url=route.request.url.replace("/tools/who/", "/")))

    page.route("**/*", proxy)
    page.goto(f"{server.url}/tools/who/#attribute?corpus={sample.name}")
    attribute(page, UNKNOWN)
    expect(page.locator(".verdict")).to_contain_text(CHATTY)
    assert [address for address in asked if "/tools/who/" not in address] == []


def test_a_lost_connection_is_said_in_words_and_keeps_the_draft(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    page.get_by_label("Text to attribute").fill(UNKNOWN)
    page.context.set_offline(True)
    press(page, "Attribute")
    expect(page.get_by_role("alert")).to_contain_text("could not be reached")
    page.context.set_offline(False)
    press(page, "Attribute")
    expect(page.locator(".verdict")).to_contain_text(CHATTY)


def test_the_api_reference_works_under_the_policy(visit):
    page = visit("docs")
    page.locator('[data-path="/health"]').click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"version"')
