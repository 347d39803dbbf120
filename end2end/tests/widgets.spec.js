// One suite for the widgets that facetry.toml can choose. Each case runs hydrated and with
// JavaScript off, which shows the same state as the server writes it.
import AxeBuilder from "@axe-core/playwright";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { serve, writeFiles } from "../support/facetry.js";
import * as ui from "../support/fixtures.js";

const { test, expect } = ui;
const CONFIG = `catalogue = "shop.json"
page_sizes = [12, 48]
facets = [
  { attribute = "tags", operator = "and" },
  { attribute = "size", first = ["S", "M", "L"] },
  { attribute = "brand", widget = "menu" },
  { attribute = "origin", widget = "select" },
  { attribute = "weight", widget = "bands", bands = [{ label = "Light", max = 9 }, { min = 10 }] },
  { attribute = "rating", widget = "rating" },
  { attribute = "price", widget = "slider" },
  { attribute = "year", widget = "range" },
  { attribute = "sale", widget = "toggle" },
]`;
const records = Array.from({ length: 60 }, (_, n) => ({
  name: `Item ${n}`,
  tags: [n % 2 ? "warm" : "cool", n % 3 ? "soft" : "-20°"],
  size: ["L", "L", "M", "S"][n % 4],
  brand: n % 5 ? "Alto" : "A > B",
  origin: ["Italy", "Japan", "R&D"][n % 3],
  weight: n % 20,
  rating: 1 + (n % 9) / 2,
  price: 10.5 + n,
  year: 2020 + (n % 6),
  sale: n < 7,
}));

const panel = (page, name) => page.getByRole("group", { name });
const link = (page, group, name) => panel(page, group).getByRole("link", { name });
const expectCurrent = (locator) => expect(locator).toHaveAttribute("aria-current", "true");

/** Presses the button that a control has only without wasm. */
async function send(control) {
  const button = control.locator("xpath=ancestor::form").locator(".until-hydrated");
  if (await button.isVisible()) await button.click();
}

async function choose(select, label) {
  await select.selectOption({ label });
  await send(select);
}

const CASES = {
  "a list in which a record needs every value": {
    from: "?tags=warm",
    act: (page) => ui.checkbox(page, "-20°").click(),
    to: "?tags=-20%C2%B0&tags=warm",
    keeps: ({ tags }) => tags.includes("warm") && tags.includes("-20°"),
    shows: (page) =>
      expect(panel(page, "Tags").getByRole("checkbox")).toHaveText(["-20° 10", "warm 10"]),
  },
  "a list in a given order": {
    act: (page) => ui.checkbox(page, "M").click(),
    to: "?size=M",
    keeps: ({ size }) => size === "M",
    shows: (page) =>
      expect(panel(page, "Size").getByRole("checkbox")).toHaveText(["S 15", "M 15", "L 30"]),
  },
  "a menu": {
    from: "?brand=Alto",
    act: (page) => link(page, "Brand", "A > B 12").click(),
    to: "?brand=A+%3E+B",
    keeps: ({ brand }) => brand === "A > B",
    shows: (page) => expectCurrent(link(page, "Brand", "A > B 12")),
  },
  "a drop-down": {
    from: "?origin=Italy&sale=true",
    act: (page) => choose(page.getByRole("combobox", { name: "Origin" }), "R&D (2)"),
    to: "?origin=R%26D&sale=true",
    keeps: ({ origin, sale }) => origin === "R&D" && sale,
    shows: (page) => expect(page.getByRole("combobox", { name: "Origin" })).toHaveValue("R&D"),
  },
  bands: {
    from: "?page=2",
    act: (page) => link(page, "Weight", "≥ 10").click(),
    to: "?weight=10:",
    keeps: ({ weight }) => weight >= 10,
    shows: (page) => expectCurrent(link(page, "Weight", "≥ 10")),
  },
  "a rating menu": {
    act: (page) => link(page, "Rating", "4 ★ and up 18").click(),
    to: "?rating=4",
    keeps: ({ rating }) => rating >= 4,
    shows: (page) => expectCurrent(link(page, "Rating", "4 ★ and up 18")),
  },
  "a slider": {
    from: "?price=20:40",
    act: async (page) => {
      await page.getByRole("slider", { name: "Minimum" }).press("ArrowRight");
      await send(page.getByRole("slider", { name: "Minimum" }));
    },
    to: "?price=21:40",
    keeps: ({ price }) => price >= 21 && price <= 40,
    shows: async (page) => {
      await expect(page.getByRole("slider", { name: "Minimum" })).toHaveValue("21");
      await expect(page.locator(".ais-RangeSlider-values")).toHaveText("21 – 40");
    },
  },
  "a range": {
    act: async (page) => {
      await panel(page, "Year").getByLabel("Minimum").fill("2024");
      await panel(page, "Year").getByLabel("Minimum").press("Enter");
    },
    to: "?year=2024:",
    keeps: ({ year }) => year >= 2024,
    shows: (page) => expect(panel(page, "Year").getByLabel("Minimum")).toHaveValue("2024"),
  },
  "a toggle": {
    act: (page) => ui.checkbox(page, "Sale").click(),
    to: "?sale=true",
    keeps: ({ sale }) => sale,
    shows: (page) => expect(ui.checkbox(page, "Sale")).toBeChecked(),
  },
  "the size of a page": {
    from: "?page=2",
    act: (page) => choose(page.getByLabel("Results per page"), "48 per page"),
    to: "?per_page=48",
    keeps: () => true,
    shows: (page) => expect(ui.hitNames(page)).toHaveCount(48),
  },
};

let folder, site;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "facetry-"));
  site = await serve(writeFiles(folder, { "shop.json": records, "facetry.toml": CONFIG }));
});

test.afterAll(async () => {
  await site.stop();
  rmSync(folder, { recursive: true });
});

async function expectOutcome(page, { to, keeps, shows }) {
  // A form sends its fields in its own order.
  const sorted = (query) => [...new URLSearchParams(query)].sort();
  await expect.poll(() => sorted(new URL(page.url()).search)).toEqual(sorted(to));
  await expect(ui.stats(page)).toHaveText(`${records.filter(keeps).length} results`);
  await shows(page);
}

for (const [name, { from = "", ...widget }] of Object.entries(CASES)) {
  test(`${name}, hydrated`, async ({ page, searches, messages }) => {
    await ui.open(page, `${site.url}/search/${from}`);
    const values = () =>
      page.locator("input, select").evaluateAll((all) => all.map((field) => field.value));
    const before = await values();
    await widget.act(page);
    await expectOutcome(page, widget);
    await ui.expectAddress(page, `/search/${widget.to}`);
    await page.goBack();
    await expect.poll(values).toEqual(before);
    expect(searches).toHaveLength(1);
    expect(messages).toEqual([]);
  });

  test.describe(() => {
    test.use({ javaScriptEnabled: false });

    test(`${name}, with JavaScript off`, async ({ page }) => {
      await page.goto(`${site.url}/search/${from}`);
      await widget.act(page);
      await expectOutcome(page, widget);
    });
  });
}

test("a bound beyond the slider is drawn at its end, and still filters", async ({
  page,
  searches,
}) => {
  await ui.open(page, `${site.url}/search/?price=20.25:5000`);
  await expect(page.getByRole("slider", { name: "Maximum" })).toHaveValue("70");
  await ui.settled(page);
  expect(searches).toEqual([]);
  await page.getByRole("slider", { name: "Minimum" }).press("ArrowRight");
  await ui.expectAddress(page, "/search/?price=21:5000");
});

test("axe finds nothing in any widget", async ({ page }) => {
  await ui.open(page, `${site.url}/search/?brand=Alto&rating=2&weight=:9`);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});
