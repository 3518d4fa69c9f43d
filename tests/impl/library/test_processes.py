"""Another thread is in the middle of a call when the program ends, or forks."""

import os
import subprocess
import sys

import pytest

PRELUDE = """
import os, sys, threading, time
from arbordom import DominatingSet

ds, inside = DominatingSet([(i, i + 1) for i in range(50)]), threading.Event()

def linger():
    inside.set()
    while True:
        time.sleep(0.001)

class Slow:
    def __hash__(self): return 1
    def __eq__(self, other): linger()

class SlowToGo:
    def __del__(self): linger()

def rows():
    yield 1, "a", "b"
    linger()

def improve_until_the_second_look_at_the_clock():
    looks = iter([1])
    time.monotonic = lambda: next(looks, None) or linger()
    ds.improve(10)

def start(call):
    threading.Thread(target=call, daemon=True).start()
    inside.wait()
"""


def run(code):
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", PRELUDE + code], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


SLOW_EXIT = """
class Last:
    def __del__(self, sleep=time.sleep, write=os.write, ds=ds):
        sleep(0.1)  # the other thread asks for the GIL meanwhile
        try:
            len(ds)
        except RuntimeError as error:
            write(1, str(error).encode())
sys.last = Last()
"""


@pytest.mark.parametrize(
    "call",
    [
        "ds.apply(rows())",
        "ds.add_edge('a', Slow())",
        "ds.apply((1, 0, 1) if i else SlowToGo() and (1, 0, 2) for i in range(2))",
    ],
    ids=["an iterator", "a label's __eq__", "a finaliser"],
)
def test_the_program_can_end(call):
    assert "the program is ending" in run(f"start(lambda: {call})" + SLOW_EXIT)


IN_A_CHILD = """
if os.fork() == 0:
    try:
        ds.add_edge("x", "y")
        ds._keeper.audit()
        print(ds.number_of_nodes(), flush=True)
    except RuntimeError as error:
        print(error, flush=True)
    os._exit(0)
os.wait()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    ("call", "outcome"),
    [
        ("improve_until_the_second_look_at_the_clock()", "53"),
        ("ds.apply(rows())", "55"),
        ("ds.add_edge('a', Slow())", "forked while another thread was updating"),
    ],
    ids=["improve", "between rows", "within an update"],
)
def test_a_child_goes_on_or_says_why_not(call, outcome):
    assert outcome in run(f"start(lambda: {call})" + IN_A_CHILD)
