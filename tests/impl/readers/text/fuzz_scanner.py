"""Fuzzes the C++ scanner against a plain Python model of it.

A long run, under the sanitizers: .ci/sanitized -m tests.impl.readers.text.fuzz_scanner SECONDS [SEED]
"""

import math
import re
import sys
import time
from random import Random

import numpy as np

from arbordom._scan import Fields, Labels, is_canonical_integer

SEEDS = [
    b"1 2\n2\t3 0.5 # why\n\n% a comment\n",
    b'from,to\n"a ""b""" , c\n"two\nlines",\n,,\n',
    b'"Big" Joe;"x"y;" ";\xc3\xa9\n#;\n',
    b'"New York" "a""" "open\n007 -0 123456789012345678 1234567890123456789 1.50 .5 5.\n',
    b"abcdefg abcdefgh abcdefghi abcdefgh\x00 \x00abcdefg\n",
]
PIECES = [bytes([byte]) for byte in b'\n\n""",;|\t #%\v\f\r\0\xff\x80.-09a'] + [b'""', b'"\n', b"9" * 18]
SEPARATORS = "  ,,;\t|#a\x1f\0"
_QUOTED = rb'"((?:[^"]|"")*+)"'


def model(block, separator, markers):
    """Return the rows as (line, cells), the comments' lines, and the bytes consumed."""
    blanks = b" \t\v\f" if separator == b" " else b" \t\v\f".replace(separator, b"")
    padding = re.compile(b"[%s]*" % blanks)
    enders = b"\n" + (blanks if separator == b" " else separator)
    bare, quoted = re.compile(b"[^%s]*" % re.escape(enders)), re.compile(_QUOTED)
    rows, comments, start = [], [], 0
    while start < len(block):
        line, at, cells = block.count(b"\n", 0, start), padding.match(block, start).end(), []
        if block[at] in markers:
            comments.append(line)
        elif separator == b" ":
            end = block.index(b"\n", at)
            while at < end and not (block[at] == ord("#") and block[at + 1] in enders):
                field = quoted.match(block, at, end)
                field = field if field and block[field.end()] in enders else bare.match(block, at)
                cells.append(field[1].replace(b'""', b'"') if field.lastindex else field[0])
                at = padding.match(block, field.end()).end()
        else:
            while True:
                field = quoted.match(block, at)
                after = field and padding.match(block, field.end()).end()
                if field and block[after] in enders:
                    cells.append(field[1].replace(b'""', b'"'))
                    at = after
                elif block[at] == ord('"') and (not field or b"\n" in field[0]):
                    return rows, comments, start
                else:
                    field = bare.match(block, at)
                    cells.append(field[0].rstrip(b" \t\v\f"))
                    at = field.end()
                if block[at] == ord("\n"):
                    break
                at = padding.match(block, at + 1).end()
        if any(cells):
            rows.append((line, cells))
        start = block.index(b"\n", at) + 1
    return rows, comments, start


def _number(cell):
    return float(cell) if re.fullmatch(rb"[0-9]{1,18}(\.[0-9]{1,18})?", cell) else math.nan


def check(block, separator, markers):
    """Hold everything that the scanner says of a block against the model. Return the block's shape."""
    rows, comments, consumed = model(block, separator.encode(), markers.encode())
    fields, cells = Fields(block, separator, markers), [cell for _, row in rows for cell in row]
    every = np.arange(len(cells))
    assert (fields.consumed, fields.line_count) == (consumed, block.count(b"\n", 0, consumed))
    assert fields.comment_lines.tolist() == comments
    assert fields.lines.tolist() == [line for line, _ in rows]
    assert fields.widths.tolist() == [len(row) for _, row in rows]
    assert fields.firsts.tolist() == (np.cumsum(fields.widths) - fields.widths).tolist()
    assert fields.filled.tolist() == [max(at for at, cell in enumerate(row, 1) if cell) for _, row in rows]
    assert fields.texts(every) == [cell.decode(errors="replace") for cell in cells]
    assert fields.sizes(every).tolist() == list(map(len, cells))
    assert fields.naturals(every).tolist() == [int(c) if c.isdigit() and len(c) <= 18 else -1 for c in cells]
    assert np.allclose(fields.numbers(every), list(map(_number, cells)), rtol=1e-14, atol=0, equal_nan=True)
    for prefixes in ((), ("left:", "")):
        labels, ids = Labels(), {}
        named = [c and (prefixes[at % 2].encode() if prefixes else b"") + c for at, c in enumerate(cells)]
        expected = [ids.setdefault(label, len(ids)) if label else -1 for label in named]
        assert labels.look_up(fields, every, False, *prefixes).tolist() == [-1] * len(cells)
        assert labels.look_up(fields, every, True, *prefixes).tolist() == expected
        assert labels.look_up(fields, every, False, *prefixes).tolist() == expected
        assert labels.texts() == [label.decode(errors="replace") for label in ids]
        integers = [bool(re.fullmatch(rb"0|-?[1-9][0-9]{0,99}", label)) for label in ids]
        assert (labels.integer_count, list(map(is_canonical_integer, labels.texts()))) == (
            sum(integers),
            integers,
        )
    for outside in (-1, len(cells)):
        try:
            fields.texts(np.array([outside]))
        except IndexError:
            continue
        raise AssertionError(f"field {outside} was served")
    sizes = (len(rows), len(cells), len(comments), max(map(len, cells), default=0), block.count(b'""'))
    return separator, fields.broken, consumed < len(block), *(size.bit_length() for size in sizes)


def _mutated(random, corpus):
    block = random.choice(corpus)
    for _ in range(random.randint(1, 4)):
        at, stop = sorted(random.randrange(len(block) + 1) for _ in range(2))
        other = random.choice(corpus)
        added = random.choice(
            [random.choice(PIECES), random.randbytes(1), other[random.randrange(len(other)) :]]
        )
        block = block[:at] + added * random.choice([0, 1, 1, 1, 9]) + block[random.choice([at, at, stop]) :]
    return block[:400].removesuffix(b"\n") + b"\n"


def fuzz(seed, goes_on):
    """Mutate the seeds, keeping each block of a new shape. Return the numbers of runs and of shapes."""
    random, corpus, shapes, runs = Random(seed), list(SEEDS), set(), 0
    while goes_on(runs):
        case = _mutated(random, corpus), random.choice(SEPARATORS), random.choice(["#%", "", "c<~"])
        try:
            shape = check(*case)
        except Exception as error:
            error.add_note(f"check{case!r}")
            raise
        if shape not in shapes:
            shapes.add(shape)
            corpus.append(case[0])
        runs += 1
    return runs, len(shapes)


if __name__ == "__main__":
    seconds, seed = float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else time.time_ns()
    print("seed", seed, flush=True)
    print(
        "{:,} blocks of {:,} shapes agree with the model".format(
            *fuzz(seed, lambda _: time.process_time() < seconds)
        )
    )
