"""From the Enter that records a pick to the new advice on the page, over a whole 12x16 draft."""

import random
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect

from tests.web.driving import Server, chromium, find_chromium

TABLE = Path(__file__).resolve().parents[2] / "shared/data/drafts/fantop_players.csv"
TEAMS, ROUNDS = 12, 16
LEAGUE = ["--league", "nfl", "--agents", TEAMS, "--rounds", ROUNDS, "--agent", 6]

# The page's own clock, read at the frame after each change.
STOPWATCH = """() => {
  const advice = document.querySelector("#advice");
  window.lap = new Promise((resolve) => {
    let pressed, shown;
    document.addEventListener("keydown", (event) => (pressed = event.timeStamp), { once: true });
    const observer = new MutationObserver(() => {
      const isReady = advice.getAttribute("aria-busy") === "false";
      if (isReady) observer.disconnect();
      requestAnimationFrame(() => {
        const seconds = (performance.now() - pressed) / 1000;
        shown ??= seconds;
        if (isReady) resolve([shown, seconds]);
      });
    });
    observer.observe(advice, { attributeFilter: ["aria-busy"] });
  });
}"""


def timed_pick(page: Page, chooser: random.Random) -> tuple[float, float, bool]:
    """Take the advice, or for an opponent one of the first few open players."""
    if page.locator("#on-clock").inner_text() == "Your pick":
        name = page.locator("#candidates .name").first.inner_text()
    else:
        items = page.request.get(f"{page.url}api/draft").json()["draft"]["items"]
        name = chooser.choice([item["name"] for item in items if not item["closed"]][:4])
    page.locator("#search").fill(name)
    page.evaluate(STOPWATCH)
    page.keyboard.press("Enter")
    laps = page.evaluate("window.lap")
    expect(page.locator("#advice-status")).not_to_contain_text("No advice")
    return *laps, "time ran short" in page.locator("#caveats").inner_text()


def measure() -> list[tuple[float, float, bool]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder, TABLE, *LEAGUE) as server,
        chromium() as browser,
    ):
        page = browser.new_page()
        page.goto(server.url)
        expect(page.locator("#candidates li").first).to_be_visible(timeout=60_000)
        chooser = random.Random(0)
        return [timed_pick(page, chooser) for _ in range(TEAMS * ROUNDS)]


def main() -> None:
    if not (find_chromium() and TABLE.exists()):
        print("this needs chromium on PATH and ../shared; skipping it", file=sys.stderr)
        return
    print("| From Enter until | Median | 95th percentile | Slowest | Over 1 s |")
    print("|---|---|---|---|---|")
    *laps, cut = zip(*measure(), strict=True)
    for name, seconds in zip(("The pick is shown", "The advice is shown"), laps, strict=True):
        figures = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1], max(seconds)
        cells = " | ".join(f"{figure:.2f} s" for figure in figures)
        print(f"| {name} | {cells} | {sum(lap > 1 for lap in seconds)} of {len(seconds)} |")
    print(f"\nThe time limit cut {sum(cut)} of the {len(cut)} answers short.")


if __name__ == "__main__":
    main()
