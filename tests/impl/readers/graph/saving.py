"""Ways of saving a table with times: separators, encodings, decimal marks and spellings of dates."""

import csv
import io
from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple

_START = datetime(2024, 1, 13, 6, 30, tzinfo=UTC)


def _dated(spell):
    return lambda time: spell(_START + timedelta(hours=7 * time))


# Each turns a number of half steps into a time, and keeps their order.
NUMBERS = {
    "whole": lambda time: str(round(2 * time)),
    "decimal": lambda time: f"{1.07 * time + 0.13:.4f}",
    "negative": lambda time: f"{time - 9.25:.2f}",
    "Unix": _dated(lambda moment: f"{moment.timestamp():.0f}"),
    "milliseconds": _dated(lambda moment: f"{moment.timestamp() * 1000:.0f}"),
}
ISO = {
    "ISO": _dated(datetime.isoformat),
    "zones": _dated(
        lambda moment: moment.astimezone(timezone(timedelta(hours=moment.hour - 11))).isoformat()
    ),
}
TIMES = (
    NUMBERS
    | ISO
    | {
        "a space": _dated("{:%Y-%m-%d %H:%M:%S}".format),
        "points": _dated("{:%d.%m.%Y %H:%M}".format),
        "month first": _dated("{:%m/%d/%Y %I:%M %p}".format),
        "month names": _dated("{:%d-%b-%Y %H:%M}".format),
    }
)


class Saving(NamedTuple):
    separator: str
    encoding: str
    mark: str
    line_end: str

    @classmethod
    def random(cls, random):
        encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32"])
        return cls(random.choice(",;\t| "), encoding, random.choice(".,"), random.choice(["\n", "\r\n"]))

    def number(self, text):
        return text.replace(".", self.mark) if text.count(".") == 1 else text

    def table(self, rows):
        file = io.StringIO()
        csv.writer(file, delimiter=self.separator, lineterminator=self.line_end).writerows(rows)
        return file.getvalue().encode(self.encoding)
