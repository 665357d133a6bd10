"""The real server in a process of its own, and data for it."""

import base64
import http.client
import json
import random
import subprocess
import sys
import time
from urllib.parse import urlsplit

import psutil

PARCELS = "Parcel,Weight (kg),Value\nAnvil,600,60\nBooks,500,40\nChairs,400,50\nDrums,700,20\n"
TRUCKS = "Truck,Max load (kg)\nBig,1000\nSmall,500\n"


class Served:
    """It runs `bpmkp serve` on a free port of this machine, after the Python code `setup`."""

    def __init__(self, folder, *arguments, setup=""):
        program = f"{setup}\nfrom bpmkp.cli import main\nraise SystemExit(main())"
        line = ["serve", "--port", "0", "--no-browser", "--folder", folder, *arguments]
        self.process = subprocess.Popen(
            [sys.executable, "-c", program, *map(str, line)], stdout=subprocess.PIPE, text=True
        )
        self.folder, self.address = folder, self.process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, self.address.partition("#token=")[2]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()

    def request(self, path, body=None, headers=None):
        """The response, which is not yet read. A header whose value is None is not sent."""
        given = {"X-Token": self.token, "Connection": "close"} | (headers or {})
        content = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        sent = {name: value for name, value in given.items() if value is not None}
        connection.request("GET" if body is None else "POST", path, content, sent)
        return connection.getresponse()

    def ask(self, route, **body):
        """The answer, or the last news of a solve."""
        with self.request(f"/api/{route}", body) as response:
            return json.loads(response.read().splitlines()[-1])

    def solves(self):
        """The processes that solve. They are the children of the server's children."""
        children = psutil.Process(self.process.pid).children()
        return [each for child in children for each in child.children()]


def file(name, content):
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "data": base64.b64encode(data).decode()}


def job_of(items=PARCELS, knapsacks=TRUCKS, **fields):
    files = {
        "items": file("parcels.csv", items),
        "knapsacks": knapsacks and file("trucks.csv", knapsacks),
    }
    return files | fields


def hard_job():
    """It has a plan at once, and no proof within its ten minutes."""
    draw = random.Random(1).randrange
    items = "".join(
        f"P{j},{draw(10**5, 10**6)},{draw(10**5, 10**6)},{draw(10**5, 10**6)}\n" for j in range(300)
    )
    trucks = "".join(
        f"T{i},{draw(4 * 10**6, 5 * 10**6)},{draw(4 * 10**6, 5 * 10**6)}\n" for i in range(25)
    )
    tables = f"Parcel,Weight,Volume,Value\n{items}", f"Truck,Max weight,Max volume\n{trucks}"
    return job_of(*tables, options=[["time-limit", "600"]])


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")
