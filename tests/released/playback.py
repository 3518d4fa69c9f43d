"""A program written against protocol 1: it knows the recorded messages, and gives the recorded replies."""

import json
import sys
from pathlib import Path

recorded = [json.loads(line) for line in Path(sys.argv[1]).read_text("utf-8").splitlines()]
for line in sys.stdin:
    message = json.loads(line)
    known = [each for each in recorded if each["message"].items() <= message.items()]
    if not known:
        sys.exit(f"no release sent {message}")
    for reply in known[0]["reply"]:
        print(json.dumps(reply), flush=True)
