"""What a planner does in a tab, by the names that a screen reader would give."""

from pathlib import Path

_PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""
_DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files) {
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


class Tab:
    """Each action waits until the page has its answer."""

    def __init__(self, context, address):
        self.context, self.page = context, context.new_page()
        self.page.goto(address)
        self.wait()

    def wait(self):
        self.page.wait_for_selector("body[aria-busy=false]", state="attached")

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def click(self, name):
        self.button(name).click()
        self.wait()

    def show(self, name):
        self.page.get_by_role("navigation").get_by_role("button", name=name).first.click()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.wait()

    def type(self, *rows):
        """Type rows of cells, without waiting for the server between them."""
        for cells in rows:
            for at, cell in enumerate(cells, start=1):
                self.page.keyboard.type(cell)
                self.page.keyboard.press("Tab" if at < len(cells) else "Enter")
        self.wait()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).first

    def fill(self, label, text):
        self.field(label).fill(text)
        self.press("Tab")

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        self.wait()

    def paste(self, field, text):
        field.evaluate(_PASTE, text)
        self.wait()

    def drop(self, files):
        encoded = {name: it.encode() if isinstance(it, str) else it for name, it in files.items()}
        self.page.evaluate(_DROP, [[name, list(data)] for name, data in encoded.items()])
        self.wait()

    def add(self, offer, wish, **blanks):
        """Add a rule or a goal, by the start of its sentence."""
        self.click(offer)
        form = self.page.locator(f'dialog form[aria-label^="{wish}"]')
        if not form.is_visible():
            self.page.locator("dialog summary").click()
        for name, value in blanks.items():
            blank = form.get_by_label(name)
            blank.select_option(value) if name == "column" else blank.fill(value)
        form.get_by_role("button").click()
        self.wait()

    def download(self, name):
        with self.page.expect_download() as coming:
            self.click(name)
        return Path(coming.value.path()).read_bytes()

    def text(self, selector):
        return " ".join(self.page.locator(selector).first.inner_text().split())

    @property
    def verdict(self):
        return self.text(".verdict")

    def bar(self, title):
        return self.page.get_by_role("group", name=title, exact=True)

    def item(self, name):
        return self.page.locator(f'.piece[aria-label^="{name}"]').first

    def loads(self):
        """The names in each bar."""
        return {
            row.get_attribute("aria-label"): sorted(row.locator(".piece b").all_text_contents())
            for row in self.page.locator(".row").all()
        }
