import re
from html.parser import HTMLParser
from pathlib import Path

from bpmkp import Instance
from bpmkp.formats.plans.page import sheets_html
from tests.formats.plans.results import BARS, BARS_PLAN, FLEET, FLEET_PLAN, packing_of, result_of

FROZEN = Path(__file__).parent.parent / "frozen"


def page_bytes(name, result):
    return sheets_html(result, name).encode()


class Page(HTMLParser):
    """The elements of a page with their attributes, and its texts."""

    def __init__(self, content):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        if text.strip() and self.lasttag != "style":
            self.texts.append(text)

    def pieces(self):
        return [each for tag, each in self.elements if tag == "span" and "title" in each]


def test_the_page_says_what_the_frozen_one_says():
    page = Page(page_bytes("/home/me/fleet.csv", result_of(FLEET, *FLEET_PLAN)))
    frozen = Page((FROZEN / "plan-2.html").read_bytes())
    assert (page.texts, page.pieces()) == (frozen.texts, frozen.pieces())
    assert "Plan for fleet.csv" in page.texts and page.texts.count("3.5 of 10") == 1


def test_a_piece_of_a_bar_has_its_items_name_and_its_share_of_the_longest_bar():
    pieces = Page(page_bytes("a", result_of(FLEET, *FLEET_PLAN))).pieces()
    assert [(piece["title"], piece["style"]) for piece in pieces[:4]] == [
        ("Press", "left:0.00%;width:60.00%"),
        ("Foam", "left:60.00%;width:30.00%"),
        ("Press", "left:0.00%;width:10.00%"),
        ("Foam", "left:10.00%;width:25.00%"),
    ]


def test_items_too_fine_to_tell_apart_share_a_piece():
    instance = Instance(1, [1] * 10, [10**6], item_names=list("abcdefghij"))
    (piece,) = Page(page_bytes("a", result_of(instance, [list(range(10))]))).pieces()
    assert piece["title"] == "a, b, c, d, e, f, g, h and 2 more"


def test_the_users_text_stays_text_and_nothing_is_fetched():
    def page_with(text):
        resources = {text: {"weights": [1, 9], "capacities": [1]}}
        instance = Instance(1, [1, 1], [1], None, None, None, None, [text, "b"], [text],
                            resources=resources)  # fmt: skip
        content = page_bytes(text, result_of(instance, [[0]]))
        assert not re.search(rb"url\(|@import|https?:", content)
        return Page(content)

    text = "\"'><i>x</i>&lt;<!--</title></style>"
    plain, marked = page_with("harmless"), page_with(text)
    assert [(tag, list(each)) for tag, each in marked.elements] == [
        (tag, list(each)) for tag, each in plain.elements
    ]
    assert marked.pieces()[0]["title"] == text and text in marked.texts
    assert not any(tag == "script" or "src" in each for tag, each in plain.elements)


def test_each_knapsack_that_holds_something_has_a_list_that_its_bar_links_to():
    instance = Instance(1, [1] * 150, [1] * 151)
    page = Page(page_bytes("a", result_of(instance, [[]] + [[n] for n in range(150)])))
    lists = [f"#{each['id']}" for tag, each in page.elements if tag == "section"]
    assert len(lists) == 150 and lists == [e["href"] for _, e in page.elements if "href" in e]


def test_a_packing_has_one_list_for_equal_loads():
    page = Page(page_bytes("a", packing_of(BARS, *BARS_PLAN)))
    assert sum(tag == "section" for tag, _ in page.elements) == 2 and "3 × Bar 6m" in page.texts
