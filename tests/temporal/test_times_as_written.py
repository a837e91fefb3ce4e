"""Times as people write them are read rightly, or refused with the option that settles it."""

import io
from datetime import UTC, date, datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mec_experiments as mec

CHAIN = {"source": [*"abc"], "target": [*"bcd"]}


@pytest.fixture
def times_of(write):
    """The times that are read from these cells, in the order of the rows."""

    def read(cells, header="time", **options):
        rows = [f"{cell};n{row};n{row + 1}" for row, cell in enumerate(cells)]
        path = write("\n".join([f"{header};source;target", *rows]))
        return mec.read_contacts(path, **options).sort_values("source")["time"].tolist()

    return read


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "cells",
    [
        ["Mon Mar 02 09:00:00 GMT+01:00 2026", "Mon Mar 02 04:00:00 GMT-05:00 2026"],
        ["Mon Mar 02 09:00:00 UTC+0100 2026", "Mon Mar 02 09:00:00 GMT 2026"],
        ["Mon Mar 02 09:00:00 +0100 2026", "Mon Mar 02 09:00:00 UTC 2026"],
        ["Mon, 2 Mar 2026 09:00:00 +0100 (CET)", "Mon, 2 Mar 2026 04:00:00 -0500 (EST)"],
        ["2026-03-02 09:00:00 +0100 CET", "2026-03-02 04:00:00 -0500 EST"],
        ["March 2, 2026 9:00 AM GMT+1", "March 2, 2026 2:30 PM GMT+5:30"],
        ["2026-03-02T08:00:00.000Z", "2026-03-02T10:00:00.000+01:00"],
        ["2 MAR 2026 9AM GMT+1", "Mon Mar 02 04:00:00 2026 GMT-5"],
        ["2026-03-02 9:00 am UTC+1", "2026-03-02 4:00 am UTC-5"],
    ],
)
def test_an_offset_keeps_its_sign_wherever_it_stands(times_of, cells):
    assert times_of(cells) == [utc(2026, 3, 2, 8), utc(2026, 3, 2, 9)]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["5/13/25 11:00", "6/2/25 11:00"], [(2025, 5, 13), (2025, 6, 2)]),
        (["5/13/99, 11:00 AM", "1/2/00, 11:00 AM"], [(1999, 5, 13), (2000, 1, 2)]),
        (["13.5.25 11:00", "2.6.25 11:00"], [(2025, 5, 13), (2025, 6, 2)]),
        (["99-05-13 11:00", "99-06-02 11:00"], [(1999, 5, 13), (1999, 6, 2)]),
        (["13/05/2025 11:00", "2025-06-02 11:00"], [(2025, 5, 13), (2025, 6, 2)]),
    ],
)
def test_the_only_order_that_gives_dates_is_taken(times_of, cells, days):
    assert times_of(cells) == [utc(*day, 11) for day in days]


@pytest.mark.parametrize(
    ("cells", "question", "time_format", "gap"),
    [
        (["5/6/25", "5/7/25"], '"day_first" or time_format="month_first"', "month_first", 86_400),
        (["25/06/13", "25/06/14"], '"day_first" or time_format="year_first"', "year_first", 86_400),
        (["11:00", "09:00"], "09:00 follows 11:00.*one_day", "one_day", -7200),
        (["2025-11-02 01:00:00 EST", "2025-11-02 01:10:00 EST"], "%S EST'", "%Y-%m-%d %X EST", 600),
    ],
)
def test_the_option_that_an_error_names_settles_it(times_of, cells, question, time_format, gap):
    with pytest.raises(mec.InputError, match=question):
        times_of(cells)
    assert np.diff(times_of(cells, time_format=time_format)) == [gap]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["22:10", "23:15", "23:58", "00:05", "01:30"], "line 5: 00:05 follows 23:58.*day,time"),
        (["00:05", "01:30", "22:10", "23:58"], "line 4: 22:10 follows 01:30"),
        (["11:58 PM", "12:05 AM"], "start anew with each day"),
        (["09:00", "16:00", "09:30", "15:00"], "start anew with each day"),
        (["11:30", "12:15", "1:05"], "1:05 follows 12:15"),
        (["2025-11-02 01:30:00 EDT", "2025-11-02 01:10:00 EST"], "line 2: the time zone EDT"),
        (["Sun Oct 26 00:30:00 UTC 2025", "Sun Oct 26 02:10:00 CET 2025"], "line 3: .* zone CET"),
        (["Mon Mar 02 09:00:00 2026 JST", "Mon Mar 02 10:00:00 2026 JST"], "the time zone JST"),
        (["11/13/2025 1:30 PM PST", "11/13/2025 1:40 PM PST"], "the time zone PST"),
        (["2025-11-02 01:30 Asia/Tokyo", "2025-11-02 01:40 Asia/Tokyo"], "zone Asia/Tokyo"),
        (["2025-11-02 01:30+02:00", "2025-11-02 01:10"], "line 3: this time has no offset"),
        (["5/13/25", "5/32/25"], "line 3: the time '5/32/25' is no date"),
        (["2026-01-01 00:00:00.00000002", "2026-01-01 00:00:00.00000004"], "16th digit"),
        (["1700000000.00000002", "1700000000.00000004", "1700000900"], "16th digit"),
    ],
)
def test_times_in_doubt_are_refused_with_their_cause(times_of, cells, cause):
    with pytest.raises(mec.InputError, match=cause):
        times_of(cells, decimal=".")


def test_times_of_one_day_in_their_order_are_read(times_of):
    assert times_of(["00:05", "09:00", "9:00", "6:30 pm"]) == [300, 32_400, 32_400, 66_600]


@pytest.mark.parametrize("named", ["day,time", "time, day", "1,2"])
@pytest.mark.parametrize("days", [(1, 2, 3), (0, 1, 2), ("2026-02-28", "2026-03-01", "2026-03-02")])
def test_time_joins_a_day_and_a_time_of_day(times_of, days, named):
    cells = [f"{day};{clock}" for day, clock in zip(days, ["16:00", "09:00", "8:00"], strict=True)]
    assert np.diff(times_of(cells, "day;time", time=named)).tolist() == [17 * 3600, 23 * 3600]


@pytest.mark.parametrize("options", [{}, {"time": "time"}])
def test_the_advice_keeps_the_day(times_of, options):
    with pytest.raises(mec.InputError, match=r'as in (time=")?day,time'):
        times_of(["1;16:00", "2;09:00"], "day;time", **options)


def test_other_columns_are_joined_for_a_pattern(times_of):
    cells, header = ["2026;2;28", "2026;3;1"], "year;month;day"
    with pytest.raises(mec.InputError, match=r"'2026 2 28' is no date.*set time_format"):
        times_of(cells, header, time="year,month,day")
    times = times_of(cells, header, time="year,month,day", time_format="%Y %m %d")
    assert times == [utc(2026, 2, 28), utc(2026, 3, 1)]


def test_a_pattern_that_would_drop_the_weekday_is_refused(times_of):
    with pytest.raises(mec.InputError, match="all weekdays on one day"):
        times_of(["Mon;16:00", "Tue;09:00"], "day;time", time="day,time", time_format="%a %H:%M")


def test_a_workbooks_dates_and_times_of_day_are_joined(write):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["date", "source", "target", "time"])
    book.active.append([date(2026, 3, 1), "a", "b", time(16)])
    book.active.append([date(2026, 3, 2), "b", "c", time(9, 30)])
    book.save(saved)
    contacts = mec.read_contacts(write(saved.getvalue(), "a.xlsx"), time="date,time")
    assert contacts["time"].tolist() == [utc(2026, 3, 1, 16), utc(2026, 3, 2, 9, 30)]


@pytest.mark.parametrize(
    "times",
    [
        pd.Timestamp("2026-01-01") + pd.to_timedelta([0, 20, 40], unit="ns"),
        pd.Timestamp("2026-01-01") + pd.to_timedelta([0, 20, 10**12], unit="ns"),
        pd.Timestamp("2026-01-01") + pd.to_timedelta([0, 300, 900], unit="ns"),
        2**52 + np.arange(3),
        2.0**52 + np.arange(3),
        2**60 + np.array([0, 1, 10**12]),
    ],
)
def test_times_that_rounding_would_blur_are_refused(times):
    contacts = pd.DataFrame(CHAIN | {"time": times})
    with pytest.raises(mec.InputError, match="subtract the first time"):
        mec.temporal_spreading_power(contacts, probability=1, infectious_period="50%")


@pytest.mark.parametrize("first", [0, 2**52])
def test_spreading_power_does_not_depend_on_the_clocks_zero(first):
    """b is still infectious one period after the start with the chance 1/e."""
    contacts = pd.DataFrame({"source": [*"ax"], "target": [*"by"], "time": [0, 10**6]})
    contacts.loc[2] = "b", "c", 1
    keys = {"probability": 1, "infectious_period": 1, "start": first, "samples": 20_000}
    powers = mec.temporal_spreading_power(contacts.assign(time=contacts["time"] + first), **keys)
    assert powers["b"] == pytest.approx(2 + np.exp(-1), abs=0.015)
