"""What the installed mitransfer offers its users, as plain data."""

import io
import json
import re
from contextlib import redirect_stdout, suppress

import yaml

from mitransfer.cli.main import main
from mitransfer.study import schema


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        main(list(arguments))
    return text.getvalue()


def flags():
    commands = re.search(r"\{(.*?)\}", printed("--help"))[1].split(",")
    helps = {"": printed("--help"), **{name: printed(name, "--help") for name in commands}}
    return {
        name: dict.fromkeys(re.findall(r"(?m)(?:^  |, )(--?[a-z][a-z-]*)", text), True)
        for name, text in helps.items()
    }


def keys():
    """Each section's keys, with their defaults."""
    sections = schema.Study.model_json_schema()
    return {
        name: {key: field.get("default") for key, field in section["properties"].items()}
        for name, section in {"Study": sections, **sections["$defs"]}.items()
    }


def methods():
    heading, *lines = printed("methods").splitlines()
    rows = [dict(zip(heading.split(), re.split(r"  +", line), strict=True)) for line in lines]
    return {
        row["Name"]: {
            "needs": row["Needs"],
            "online": row["Online"] == "yes",
            "recipe": re.sub(r" \(.*", "", row["Recipe"]),
        }
        for row in rows
    }


def stages():
    """Each stage's parameters, with their defaults."""
    listed = re.findall(r"(?m)^([a-z_]+) .*(?:\n +(\{.*\}))?", printed("methods", "--stages"))
    return {name: yaml.safe_load(defaults or "{}") for name, defaults in listed}


def surface():
    return {"flags": flags(), "keys": keys(), "methods": methods(), "stages": stages()}


if __name__ == "__main__":
    print(json.dumps(surface()))
