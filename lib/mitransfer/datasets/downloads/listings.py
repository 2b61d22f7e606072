"""Some loaders ask their host for a list of files at every reading. Offline, its answer is kept."""

import io
import json
from contextlib import suppress

import requests

from mitransfer.datasets.downloads.download_log import OfflineError, Traffic
from mitransfer.disk import read_record, write_text


def note_answer(url: str, response: requests.Response, streamed: bool, traffic: Traffic) -> None:
    """Note a listing, or that a file is not offered."""
    if response.status_code == 404:
        traffic.answers[url] = 404, ""
    elif response.status_code == 200 and not streamed:
        with suppress(ValueError):
            traffic.answers[url] = 200, json.dumps(response.json())


def keep_answers(traffic: Traffic) -> None:
    """To call once the loader has succeeded with them."""
    for url, (status, text) in traffic.answers.items():
        with suppress(OSError):
            path = traffic.work_path("answer", url)
            path.parent.mkdir(exist_ok=True)
            write_text(path, json.dumps({"status": status, "text": text}))


def kept_answer(url: str, traffic: Traffic) -> requests.Response:
    """What the host said when the files were fetched."""
    answer = read_record(traffic.work_path("answer", url))
    if not answer:
        raise OfflineError
    response = requests.Response()
    response.url, response.status_code = url, int(answer["status"])
    response.raw = io.BytesIO(answer["text"].encode())
    return response
