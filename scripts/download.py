"""Fetch one subject of a published data set, and leave a receipt once it has been read."""

from pathlib import Path
from typing import Any

from mitransfer.datasets.published import download, keep_ledger
from mitransfer.storage import write_json


def main(
    output: Path,
    mirror: str | None,
    verify_tls: bool,
    ledger: str,
    replaced: dict[str, str],
    **wanted: Any,
) -> None:
    receipt = download(wanted, output.with_name("lock"), mirror, verify_tls)
    keep_ledger(receipt, output.with_name(ledger), replaced)
    write_json(output, receipt)
