"""The report's page, as a reader uses it in headless Chromium."""

import shutil

import pytest

from test_report import read_csv, sweep

NAME = "</script><img src=x onerror=alert(1)> \"&"
JOB = f"""
variants = [{{ variant = "DCA-FW-ES", theta = [0.1, 2] }}, "auto",
            {{ variant = "DCA-BPCG-ES", name = '{NAME}' }}]
limits = {{ max_outer = 30, max_inner = 100 }}
[[instances]]
name = "vec"
family = "quadratic"
sizes = [6, 20]
seeds = 4
"""
CHART = "Chart.getChart(arguments[0].querySelector('canvas'))"


@pytest.fixture(scope="module")
def report(dcsweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    dcsweep("report", sweep(dcsweep, folder, JOB), "-o", folder, "--against", "theta,n",
            env={"PATH": "/none"})
    return folder


@pytest.fixture(scope="module")
def browser(give_up, report):
    if not shutil.which("chromedriver") or "Chart.js v" not in (report / "index.html").read_text():
        give_up("needs chromium-driver, python3-selenium, and a build with Chart.js")
    from selenium import webdriver
    options = webdriver.ChromeOptions()
    for flag in ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                 "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                 "--window-size=1200,900"]:
        options.add_argument(flag)
    service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as driver:
        driver.implicitly_wait(30)
        yield driver


@pytest.fixture
def page(browser, report):
    browser.get((report / "index.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def find(within, selector):
    return within.find_element("css selector", selector)


def figure_of(page, data):
    figure = page.find_element("xpath", f"//figure[.//a[@href='{data}']]")
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", figure)
    find(figure, ".controls label")
    return figure


def shown_curves(page, figure):
    return page.execute_script(
        f"const chart = {CHART}; return Object.fromEntries(chart.data.datasets.filter("
        "(set, i) => set.listed && chart.isDatasetVisible(i))"
        ".map(set => [set.label, set.data.map(point => point.y)]))", figure)


def test_every_panel_draws_on_both_scales(page):
    drawn = page.execute_script("""
        return [...galleries.values()].flatMap(gallery => gallery.entries.map((entry, i) => {
          Object.assign(gallery, {entry, logs: {x: i % 2 == 0, y: i % 3 == 0}});
          gallery.draw();
          const points = gallery.chart.getSortedVisibleDatasetMetas().flatMap(meta => meta.data);
          return points.length > 0 && points.every(point => isFinite(point.x + point.y));
        }))""")
    assert len(drawn) > 40 and all(drawn)


def test_measure_and_scale_are_switched_and_values_read_by_hovering(page, report):
    from selenium.webdriver import ActionChains
    figure = figure_of(page, "against/vec-n.csv")
    find(figure, "option[value='LMO calls']").click()
    medians = read_csv(report / "against/vec-n.csv").query("measure == 'lmo_calls'")
    expected = {name: list(rows["median"]) for name, rows in medians.groupby("variant")}
    assert shown_curves(page, figure) == expected and NAME in expected

    scales = set()
    for _ in range(2):
        find(figure, "[name='log y']").click()
        scales.add(page.execute_script(f"return {CHART}.scales.y.type", figure))
    assert scales == {"linear", "logarithmic"}

    top = medians.loc[medians["median"].idxmax()]
    x, y = page.execute_script(
        f"const c = {CHART}; return [c.scales.x.getPixelForValue({top.n}) - c.width / 2,"
        f"c.scales.y.getPixelForValue({top['median']}) - c.height / 2]", figure)
    ActionChains(page).move_to_element_with_offset(find(figure, "canvas"), x, y + 1).perform()
    tip = page.execute_async_script(
        f"const poll = () => {CHART}.tooltip.body ? arguments[1]({CHART}.tooltip.body[0].lines[0])"
        ": setTimeout(poll, 20); poll()", figure)
    assert tip.startswith(f"{top.variant}: {top['median']:g} (")


def test_a_variant_is_hidden_in_tables_and_figures(page):
    figure = figure_of(page, "profiles/vec-seconds.csv")
    assert "auto" in shown_curves(page, figure)
    find(page, "#variants [value='auto']").click()
    assert len(shown_curves(page, figure)) == 3 and "auto" not in shown_curves(page, figure)
    assert not find(page, "tr[data-variant='auto']").is_displayed()
    find(figure, "option[value='data']").click()
    assert "auto" not in shown_curves(page, figure)
    assert find(figure, "figcaption:not([hidden]) a").get_dom_attribute("href") == (
        "data-profiles/vec-iterations.csv")


def test_a_table_sorts_by_number_and_back(page):
    def column():
        return page.execute_script("return [...document.querySelector('tbody').rows]"
                                   ".map(row => Number(row.cells[5].title))")
    before = column()
    for expected in [sorted(before), sorted(before, reverse=True), before]:
        find(page, "th:nth-child(6)").click()
        assert column() == expected
    assert before != sorted(before)
