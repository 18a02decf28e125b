"""A real Chromium against a real HTTP server, which answers from inside the test's own transaction."""

import shutil
import threading
import warnings
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, connections

from tests.conftest import PASSWORD
from tests.web.site import populate

NO_BROWSER = "The browser tests were skipped: there is no Chromium on PATH."
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# The first has no window frame to paint, and is much cheaper.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
TURN = threading.Lock()


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True
    request_queue_size = 64


class Silent(WSGIRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def database(django_db_setup):
    """The one connection, for the server's threads to borrow."""
    connection = connections["default"]
    connection.inc_thread_sharing()
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield connection
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)
    connection.dec_thread_sharing()


@pytest.fixture(scope="module")
def chromium(database):
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        # A skip's reason is hidden unless pytest is asked for it. A warning is in every summary.
        warnings.warn(NO_BROWSER, stacklevel=1)
        pytest.skip(NO_BROWSER)
    from playwright.sync_api import sync_playwright

    # Playwright runs an event loop in this thread, so Django would refuse queries, and open another connection.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        connections["default"] = database
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def address(database):
    django = WSGIHandler()

    def application(environ, start_response):
        with TURN:
            connections["default"] = database
            response = django(environ, start_response)
            body = b"".join(response)
            response.close()
            return [body]

    with Server(("127.0.0.1", 0), Silent) as server:
        server.set_app(application)
        threading.Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def window(chromium, address):
    """One for all the tests: opening it costs as much as a journey, and so does painting its animations."""
    return chromium.new_context(base_url=address, locale="es-ES", reduced_motion="reduce").new_page()


@pytest.fixture
def page(window, relevo, settings):
    """A browser on a populated installation, with nobody logged in. An error in its console fails the test."""
    settings.ALLOWED_HOSTS = ["127.0.0.1"]
    populate(relevo)
    window.set_viewport_size({"width": 1366, "height": 768})
    errors = []
    listeners = {
        "console": lambda message: message.type == "error" and errors.append((window.url, message.text)),
        "pageerror": lambda error: errors.append((window.url, str(error))),
    }
    for event, listener in listeners.items():
        window.on(event, listener)
    yield window
    window.goto("about:blank")
    window.context.clear_cookies()
    for event, listener in listeners.items():
        window.remove_listener(event, listener)
    # No request is left halfway when the test's transaction ends.
    with TURN:
        assert not errors, "\n".join(map(str, errors))


@pytest.fixture
def log_in(page, user):
    def as_role(role, then="/"):
        name = user(role).username
        page.goto(then)
        page.get_by_label("Nombre de usuario").fill(name)
        page.get_by_label("Contraseña").fill(PASSWORD)
        page.get_by_role("button", name="Entrar").click()
        page.wait_for_load_state()

    return as_role
