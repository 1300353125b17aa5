"""Tries jupyterhub_config.py on loopback, with two users at once.

Run it with the Python that has JupyterHub. It needs no accounts: a throwaway password stands in for
them, and both servers run as you, in temporary home folders.
"""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from threading import Barrier

import requests  # type: ignore[import-untyped, unused-ignore]
import websocket

TIMEOUT = 120  # seconds
USERS = ["student1", "student2"]
PASSWORD = secrets.token_hex()

CELL = """
call := option.European{Kind: option.Call, Strike: 40, Expiry: 0.5}
price := must(call.Price(option.Market{Spot: 42, Rate: 0.1, Vol: 0.2}))
sockets := must(filepath.Glob(".local/share/jupyter/runtime/*-ipc-*"))
fmt.Printf("%s: price %.2f, %d cores, %d sockets", owner, price, runtime.GOMAXPROCS(0), len(sockets))
"""


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"http://127.0.0.1:{listener.getsockname()[1]}"


def wait_for(session: requests.Session, url: str) -> None:
    deadline = time.monotonic() + TIMEOUT
    while time.monotonic() < deadline:
        try:
            page = session.get(url, timeout=TIMEOUT)
            if page.ok and page.url.startswith(url):  # the hub redirects while a server starts
                return
        except requests.ConnectionError:
            pass
        time.sleep(0.5)
    raise TimeoutError(url)


@contextmanager
def start_hub() -> Iterator[str]:
    address = free_address()
    # A socket's path may have only about 100 bytes, so the home folders need short ones.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        config = Path(folder, "jupyterhub_config.py")
        config.write_text(
            Path(__file__).with_name(config.name).read_text()
            + f"""
c.JupyterHub.bind_url = {address!r}
c.JupyterHub.hub_bind_url = {free_address()!r}
c.ConfigurableHTTPProxy.api_url = {free_address()!r}
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = {PASSWORD!r}
c.Authenticator.allowed_users = {set(USERS)!r}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {folder!r} + "/{{username}}"
c.Spawner.http_timeout = {TIMEOUT}
c.Spawner.args += {["--allow-root"] if os.geteuid() == 0 else []}
"""
        )
        with subprocess.Popen([sys.executable, "-m", "jupyterhub", "--log-level=WARN"], cwd=folder) as hub:
            try:
                wait_for(requests.Session(), f"{address}/hub/health")
                yield address
            finally:
                hub.terminate()


def log_in(address: str, user: str) -> requests.Session:
    """Does what a browser does, up to JupyterLab's page."""
    session = requests.Session()
    session.get(f"{address}/hub/login")
    form = {"username": user, "password": PASSWORD, "_xsrf": session.cookies["_xsrf"]}
    session.post(f"{address}/hub/login", data=form).raise_for_status()
    wait_for(session, f"{address}/user/{user}/lab")
    session.headers["X-XSRFToken"] = session.cookies.get("_xsrf", path=f"/user/{user}/") or ""
    return session


def execute(channel: websocket.WebSocket, code: str) -> str:
    """Returns what a cell prints."""
    header = {"msg_id": uuid.uuid4().hex, "msg_type": "execute_request", "session": "trial", "version": "5.3"}
    request = {"channel": "shell", "header": header, "parent_header": {}, "metadata": {}, "content": {"code": code}}
    channel.send(json.dumps(request))
    printed = ""
    while True:
        message = json.loads(channel.recv())
        content = message["content"]
        if message["parent_header"].get("msg_id") == header["msg_id"]:
            printed += content.get("text", content.get("evalue", ""))
            if content.get("execution_state") == "idle":
                return printed


def attend(address: str, user: str, other: str, together: Barrier) -> str:
    session, api = log_in(address, user), f"{address}/user/{user}/api"
    lessons = [entry["name"] for entry in session.get(f"{api}/contents/lessons").json()["content"]]
    assert "01-tour.ipynb" in lessons, lessons
    kernel = session.post(f"{api}/kernels").json()["id"]
    url = f"{api}/kernels/{kernel}/channels"
    headers = session.prepare_request(requests.Request("GET", url)).headers
    socket_url = "ws" + url.removeprefix("http")
    with closing(websocket.create_connection(socket_url, TIMEOUT, cookie=headers["Cookie"])) as channel:
        execute(channel, f'owner := "{user}"')
        together.wait()
        printed = execute(channel, CELL)
        assert printed == f"{user}: price 4.76, 2 cores, 5 sockets", printed
        assert session.get(f"{address}/user/{other}/api/kernels").status_code == 403
        together.wait()
    return printed


if __name__ == "__main__":
    barrier = Barrier(len(USERS), timeout=TIMEOUT)
    with start_hub() as hub_address, ThreadPoolExecutor() as pool:
        print(*pool.map(lambda user, other: attend(hub_address, user, other, barrier), USERS, USERS[::-1]), sep="\n")
