"""Training a decoder and applying it, from the command line."""

import pandas as pd

from mitransfer.cli.main import main

FILES = {"files": "s{subject}_raw.fif"}


def predicted(*arguments, recording="s3_raw.fif"):
    main(["predict", "decoder.npz", recording, "-o", "out.csv", *map(str, arguments)])
    return pd.read_csv("out.csv", keep_default_na=False)
