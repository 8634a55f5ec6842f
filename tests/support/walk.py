"""Every page of a dashboard, opened in a browser."""

from urllib.parse import urlsplit

from support.browser import Tab

_LINKS = "links => links.map(link => link.href)"
_UNNAMED = """() => [
    ...[...document.querySelectorAll("img:not([alt]), svg[role=img]:not([aria-label])")],
    ...[...document.querySelectorAll("input:not([type=hidden]), select")].filter(e => !e.labels.length && !e.ariaLabel),
    ...[...document.querySelectorAll("a, button")].filter(
        e => !e.textContent.trim() && !e.ariaLabel && !e.querySelector("img[alt]:not([alt=''])")),
].map(element => `no name: ${element.outerHTML.slice(0, 120)}`)"""


def _kind(path):
    """Addresses that differ only in a number or in their query lead to the same kind of page."""
    return "".join(letter for letter in urlsplit(path).path if not letter.isdigit())


def walk(browser, address, size="desktop", *, pictures=True, **looks):
    """Follow the links from Now to one page of each kind. Return each one's text by path, and all problems.

    Links that lead to no page, such as downloads, are fetched too. Plots are slow, so only the pages that the
    navigation bar names draw all of theirs.
    """
    tab, texts, ahead, seen = Tab(browser, address, size, **looks), {}, ["/"], {"/"}
    named = {"/", *(urlsplit(link).path for link in tab.open("/").eval_on_selector_all(".top nav a", _LINKS))}
    for path in ahead:
        page = tab.open(path, pictures=pictures and path in named)
        texts[urlsplit(path).path] = page.inner_text("body")
        tab.problems += page.evaluate(_UNNAMED)
        if page.locator("h1").count() != 1:
            tab.problems.append(f"not one heading: {path}")
        for link in page.eval_on_selector_all(":is(main, nav) a[href]:not(.picture)", _LINKS):
            assert link.startswith(f"{address}/"), link
            if (kind := _kind(own := link.removeprefix(address))) in seen:
                continue
            seen.add(kind)
            if not kind.startswith("/api/") and not kind.endswith(("/table", "/file")):
                ahead.append(own)
            elif not (answer := page.request.get(link)).ok:
                tab.problems.append(f"{answer.status}: {link}")
    page.context.close()
    return texts, tab.problems
