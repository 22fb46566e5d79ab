"""The report, in headless Chromium."""

import os
import shutil
from dataclasses import replace
from itertools import combinations

import pytest
from playwright.sync_api import sync_playwright

import lockwright
from lockwright.formats import files
from lockwright.model.stated import StatedRoute, StatedTable
from lockwright.model.table import Relaxation
from lockwright.report import tabular
from lockwright.report.drawing import Schematic, draw
from lockwright.report.drawing.geometry import Box
from lockwright.report.html import difference_page, findings_page, plan_page
from support import layout_of
from support.plans import planned


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from a file. A script error, or a request for anything else, fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))

    def opened(html):
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield opened
    page.close()
    assert trouble == []


def lit(page):
    return dict(page.eval_on_selector_all("#plan > :is(.under, .over) path", LIT))


LIT = "paths => paths.map(path => [path.getAttribute('class'), path.getAttribute('d')])"


def shapes_of(name, route_id):
    layout, table = planned(name)
    route = table.by_id[route_id]
    return Schematic(layout, table.buttons).overlays.route(route.start, route.destination, route.points, route.flank)


def listed_routes(page):
    return page.locator("#panel tbody th").all_text_contents()


def test_a_click_on_a_route_lights_it_and_lists_what_it_excludes(show):
    layout, table = planned("loop")
    page = show(plan_page(layout, table))
    assert "route" not in lit(page)
    page.get_by_role("rowheader", name="A-V2", exact=True).click()
    assert shapes_of("loop", "A-V2").items() <= lit(page).items()
    assert {"flank", "held", "overlap", "overlap-end"} <= lit(page).keys()
    excluded = {route for c in table.conflicts["short"] if "A-V2" in c.routes for route in c.routes} - {"A-V2"}
    assert set(page.locator("tr.excluded th").all_text_contents()) == excluded
    assert {text.split()[0] for text in page.locator("#excluded button").all_text_contents()} == excluded
    short = lit(page)["overlap"]
    page.select_option("#regime", "long")
    assert lit(page)["overlap"] != short


def test_a_click_on_a_conflict_lights_both_routes_and_says_why(show):
    layout, table = planned("loop")
    ids = [route.id for route in table.routes]
    page = show(plan_page(layout, table))
    page.get_by_role("tab", name="Conflict matrix").click()
    page.click(f'[data-row="{ids.index("A-V1")}"] [data-other="{ids.index("A-V2")}"]')
    assert lit(page)["route"] == shapes_of("loop", "A-V1")["route"]
    assert lit(page)["second route"] == shapes_of("loop", "A-V2")["route"]
    assert Schematic(layout).overlays.spot("1")["spot"] in lit(page)["spot"]
    why = page.inner_text("#why")
    assert "point 1" in why.lower()
    assert "rules/exclusion.lp:" in why


def test_a_start_and_a_destination_pick_a_route_or_a_chain(show):
    page = show(plan_page(*planned("loop")))
    page.get_by_role("button", name="signal A", exact=True).click()
    assert page.eval_on_selector_all(".offered", "all => all.map(g => g.dataset.name).sort()") == ["East", "V1", "V2"]
    page.get_by_role("button", name="signal V2").click()
    assert page.inner_text("#detail h2") == "A-V2"
    page.get_by_role("button", name="signal A", exact=True).click()
    page.get_by_role("button", name="border East").click()
    assert lit(page)["route"] == shapes_of("loop", "A-V1")["route"] + shapes_of("loop", "V1-East")["route"]


def test_the_keyboard_alone_will_do(show):
    page = show(plan_page(*planned("loop")))
    for key in ["/", *"B-K", *["Tab"] * 4, "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    assert listed_routes(page) == ["B-K1", "B-K2"]
    assert lit(page)["route"] == shapes_of("loop", "B-K2")["route"]
    for key in ["Escape", "Shift+Tab", "Shift+Tab", "ArrowRight", "Enter", "Tab", "Tab", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    assert page.inner_text("#detail h2") == "B-K2 and B-K1"


def test_filters_and_whole_names_narrow_the_routes(show):
    layout, table = planned("double-line")
    page = show(plan_page(layout, table))
    page.select_option("#filter", "shunt")
    assert listed_routes(page) == [route.id for route in table.routes if route.kind == "shunt"]
    page.select_option("#filter", "default")
    page.fill("#search", '"W1"')
    assert listed_routes(page) == [
        route.id for route in table.routes if route.default and "W1" in route.sections + route.flank.clear
    ]


def test_a_row_of_another_table_shows_its_elements(show):
    layout, table = planned("double-line")
    page, overlays = show(plan_page(layout, table)), Schematic(layout, table.buttons).overlays
    page.select_option("#other-tables", "approach_sections")
    page.get_by_role("rowheader", name="B", exact=True).click()
    assert lit(page) == overlays.spot("B") | overlays.spot("LB")
    page.get_by_role("tab", name="Overlaps").click()
    page.locator("tr", has_text="long").filter(has_text="V2/1").click()
    assert lit(page) == overlays.overlap(table.overlap_of(table.by_id["A-V2"], "long"))[0] | overlays.spot("V2")
    assert page.input_value("#regime") == "long"


def test_a_conditional_conflict_shows_the_options_that_go_together(show):
    layout, table = planned("double-line")
    conflict = next(conflict for conflict in table.conflicts["long"] if conflict.unless and all(conflict.unless[0]))
    page, overlays = show(plan_page(layout, table)), Schematic(layout, table.buttons).overlays
    page.select_option("#other-tables", "conflicts")
    page.fill("#search", '"{}" "{}" long'.format(*conflict.routes))
    page.click("#panel tbody tr")
    assert "unless they have the right options" in page.inner_text("#detail")
    page.click("#unless button")
    for route, option, style in zip(conflict.routes, conflict.unless[0], ("overlap", "second overlap"), strict=True):
        overlap = table.overlap_of(table.by_id[route], "long")
        assert lit(page)[style] == overlays.overlap(overlap)[[o.id for o in overlap.options].index(option)]["overlap"]


def test_a_dropped_route_is_drawn_but_cannot_be_picked(show):
    layout, _ = planned("loop")
    page = show(plan_page(layout, lockwright.plan(layout, rules='forbid route from A to V2 because "worn rail"')))
    page.get_by_text("worn rail").click()
    assert lit(page)["route"] == shapes_of("loop", "A-V2")["route"]
    page.get_by_role("button", name="signal A", exact=True).click()
    assert page.eval_on_selector_all(".offered", "all => all.map(g => g.dataset.name).sort()") == ["East", "V1"]


def test_relaxations_and_warnings_come_first_and_paper_gets_every_table(show):
    layout, table = planned("loop")
    relaxation = Relaxation("overlap at V1 length 0 m", "my.rules:3", "Slow approach.")
    page = show(plan_page(layout, replace(table, relaxations=(relaxation,), warnings=("A-V2 has an open flank.",))))
    assert page.locator("#remarks b").all_text_contents() == ["relaxation", "warning"]
    assert page.locator("#remarks").bounding_box()["y"] < page.locator("#plan").bounding_box()["y"]
    page.get_by_text("A-V2 has an open flank.").click()
    assert lit(page)["route"] == shapes_of("loop", "A-V2")["route"]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    titles = {
        sheet.title for sheet in tabular.sheets(table) if sheet.name not in ("relaxations", "dropped", "conflicts")
    }
    titles |= {f"Conflict matrix, {regime} overlaps" for regime in table.conflicts}
    assert titles <= {*page.locator("h2:visible").all_inner_texts()}
    assert page.locator("#strips svg:visible").count() == 1


def test_names_stay_text(show):
    page = show(plan_page(*planned("awkward")))
    page.get_by_role("rowheader", name="<script>-=1+1", exact=True).click()
    page.locator("#excluded button").last.click()
    assert page.inner_text("#detail h2").startswith("<script>-=1+1 and ")
    assert page.title() == "</title><script>window.hacked=1</script>"
    assert page.evaluate("[window.hacked, document.scripts.length, document.images.length]") == [None, 2, 0]


def test_findings_are_shown_on_the_drawing(show):
    layout, _ = planned("loop")
    routes = StatedRoute("first", "A", "V2", points={"1": "right"}, sections=("T2",)), StatedRoute("lost", "Q", "V1")
    findings = lockwright.verify(layout, StatedTable(routes))
    page = show(findings_page(layout, StatedTable(routes), findings))
    missing = Schematic(layout).overlays.spot("W1")["spot-area"]
    assert missing in lit(page)["spot-area"]
    page.locator("#remarks .grave", has_text="W1").first.click()
    assert lit(page)["route"] == shapes_of("loop", "A-V2")["route"]
    page.get_by_role("rowheader", name="lost").click()
    assert "no such path" in page.inner_text("#detail")


def test_changes_are_shown_on_the_drawing(show):
    old_layout, old = planned("loop")
    new_layout = layout_of(files.read("example:loop").text().replace("765 speed 60", "765 speed 60 shunt-only"))
    new = lockwright.plan(new_layout)
    difference = lockwright.diff(old, new)
    page = show(difference_page(difference, old, new, old_layout, new_layout))
    page.get_by_text("Removed route A-V2").click()
    assert lit(page)["route"] == shapes_of("loop", "A-V2")["route"]
    page = show(difference_page(difference, old, new, None, None))
    page.get_by_text("Removed route A-V2").click()
    assert (page.locator("#plan").count(), page.inner_text("#detail .chips")) == (0, "A-V2 (removed)")


@pytest.mark.parametrize("name", ["double-line", "awkward"])
def test_no_text_covers_another_as_the_browser_sets_it(show, name):
    page = show('<meta charset="utf-8"><link rel="icon" href="data:,">' + draw(*planned(name)))
    measure = "all => all.map(text => text.getBBox()).map(b => [b.x, b.y, b.x + b.width, b.y + b.height])"
    boxes = [Box(*box) for box in page.eval_on_selector_all("text", measure)]
    assert len(boxes) > 20
    assert not [pair for pair in combinations(boxes, 2) if pair[0].meets(pair[1])]
