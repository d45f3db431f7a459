import shutil

import pytest

from tools.chromium import headless_flags


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    from selenium import webdriver

    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        pytest.skip("needs Debian's chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in headless_flags(tmp_path_factory.mktemp("chromium"), 1200):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        yield session


@pytest.fixture
def visit(chromium):
    """Opens a file. A script's error, or an attempt to load anything else, fails the test."""

    def visit(path):
        chromium.get(path.as_uri())
        return chromium

    yield visit
    assert [it["message"] for it in chromium.get_log("browser") if it["level"] == "SEVERE"] == []
    assert chromium.execute_script("return performance.getEntriesByType('resource')") == []
