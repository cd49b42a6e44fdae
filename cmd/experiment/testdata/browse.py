"""Open a report in Chromium, at desktop and phone width, and print what it shows as JSON."""

import json
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
address = Path(sys.argv[2]).resolve().as_uri()
problems, requests = [], []
with sync_playwright() as playwright:
    page = playwright.chromium.launch(executable_path=sys.argv[1], args=FLAGS).new_page()
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        if page.evaluate("document.documentElement.scrollWidth") > width:
            problems.append(f"wider than {width} pixels")
    problems += page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => 'broken: ' + i.title)")
    rows = page.evaluate(
        "[...document.querySelectorAll('#ranking tbody tr')].map(r => [...r.cells].map(c => c.textContent))"
    )
    images = page.evaluate("document.images.length")
outside = [url for url in requests if url != address and not url.startswith("data:")]
print(json.dumps({"Problems": problems, "Requests": outside, "Rows": rows, "Images": images}))
