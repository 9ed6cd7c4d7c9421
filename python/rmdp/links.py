"""A link that opens a model and its query in the playground. `www/src/sharing/link.ts` reads it."""

import base64
import json
import zlib
from typing import Any

from .errors import Refused
from .question import Question
from .recipes import Texts

# This version holds a radius as it was typed, and a policy's file.
VERSION = 2
MAX_UNPACKED_BYTES = 5_000_000
MAX_LENGTH = 1_000_000


def link(site: str, texts: Texts, question: Question) -> str:
    files = [{"name": name.replace("\\", "/").split("/")[-1], "text": text} for name, text, _ in texts.files.texts()]
    workspace: dict[str, Any] = {"files": files, "constants": texts.constants, "table": texts.table}
    workspace |= {"query": question.query or "", "relative": question.relative}
    if question.uncertainty:
        # Of two balls at once, the page keeps the radius of the L1 ball, and the other as a part of the kind.
        balls = sorted(question.uncertainty.replace(" ", "").split(","), key=lambda ball: ball.startswith("l1:"))
        kind, _, radius = ",".join(balls).rpartition(":")
        workspace["uncertainty"] = {"kind": kind.strip(), "radius": radius.strip()}
    if question.policy:
        workspace["policy"] = {"name": "policy.csv", "text": question.policy[1]}
    if question.epsilon is not None:
        workspace["epsilon"] = float(question.epsilon)
    screen = json.dumps({"workspace": workspace}, ensure_ascii=False).encode()
    if len(screen) <= MAX_UNPACKED_BYTES:
        data = base64.urlsafe_b64encode(zlib.compress(screen, 9)).rstrip(b"=").decode()
        if len(data) <= MAX_LENGTH:
            return f"{site.partition('#')[0]}#v{VERSION}/{len(data)}/{data}"
    raise Refused("this model is too large for a link: save it, and drop the file on the page")
