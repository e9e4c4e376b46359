"""Writes FOLDER/large.json and FOLDER/large.eval from the samples of LOG, with NEEDLE at the end of each one."""

import json
import sys
import zipfile
from pathlib import Path

import inspect_ai.log  # noqa: F401  It teaches zipfile zstd.

log, folder, needle = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
json_samples, eval_bytes = map(int, sys.argv[4:])

with zipfile.ZipFile(log) as archive:
    header = json.loads(archive.read("header.json"))
    members = [member for member in archive.infolist() if member.filename.startswith("samples/")]
    samples = [json.loads(archive.read(member)) for member in members]
for sample in samples:
    sample["messages"].append({"id": "last", "role": "user", "content": needle})


def compact(value):
    return json.dumps(value, separators=(",", ":"))


with open(folder / "large.json", "w") as file:
    file.write(compact(header)[:-1] + ',"samples":[')
    for number in range(json_samples):
        sample = {**samples[number % len(samples)], "id": number, "uuid": f"sample-{number}"}
        file.write(("," if number else "") + compact(sample))
    file.write("]}")

# The needle is kept among the attachments, as an image would be, so the messages need what follows all the events.
sample = samples[0]
sample["messages"][-1]["content"] = "attachment://needle"
sample["attachments"]["needle"] = needle
before, after = compact({**sample, "events": "EVENTS"}).split('"EVENTS"')
events = compact(sample["events"])[1:-1].encode()
with zipfile.ZipFile(folder / "large.eval", "w", members[0].compress_type) as archive:
    archive.writestr("header.json", compact(header))
    with archive.open(members[0].filename, "w") as member:
        member.write(before.encode() + b"[" + events)
        for _ in range(eval_bytes // len(events)):
            member.write(b"," + events)
        member.write(b"]" + after.encode())
