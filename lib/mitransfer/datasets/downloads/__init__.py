"""Downloading with other libraries' loaders, so that no damaged or partial file passes for whole.

A loader is a function that downloads the files that it lacks and then reads them. From the top
layer down: `fetch` runs and retries a loader, `patches` holds every patch of another library,
`unpacking` unpacks archives, `faults` explains a failure, and `download_log` records what happened.
Of the rest of `datasets`, they may import `data_folder` and `moabb.facts`.
"""
