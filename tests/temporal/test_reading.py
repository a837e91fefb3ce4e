"""Tables of contacts as people save them."""

import io
import random

import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec

DRAW = random.Random(1)
PAIRS = [DRAW.sample(range(1, 31), 2) for _ in range(200)]
ROWS = [(3600 * 7 * (i // 2), str(u), str(v)) for i, (u, v) in enumerate(PAIRS)]
EPOCH = 1_560_000_000 // 3600 * 3600


def date(time, pattern):
    return pd.Timestamp(EPOCH + time, unit="s").strftime(pattern)


def listed(contacts, scale=1):
    times = (contacts["time"] - contacts["time"].min()) * scale
    return sorted(zip(times.round(3), contacts["source"], contacts["target"], strict=True))


LAYOUTS = {
    "time first": ("", lambda t, u, v: f"{t}\t{u}\t{v}"),
    "with classes": ("", lambda t, u, v: f"{t} {u} {v} 1A 2B"),
    "time last": ("", lambda t, u, v: f"{u} {v} {t}"),
    "SNAP": ("# FromNodeId ToNodeId Time\n", lambda t, u, v: f"{u} {v} {EPOCH + t}"),
    "KONECT": ("% sym positive\n% 200 30 30\n", lambda t, u, v: f"{u} {v} 1 {t}"),
    "weight and Unix time": ("", lambda t, u, v: f"{u},{v},{1 + t % 5},{EPOCH + t}"),
    "headed": ("i,j,t\n", lambda t, u, v: f"{u},{v},{t}"),
    "decimal comma": ("time;from;to\n", lambda t, u, v: f"{t},5;{u};{v}"),
    "intervals": ("a,b,start,end\n", lambda t, u, v: f"{u},{v},{t},{t + 50}"),
    "ISO": ("source,target,sent\n", lambda t, u, v: f"{u},{v},{date(t, '%Y-%m-%dT%H:%MZ')}"),
    "zone": ("", lambda t, u, v: f"{date(t + 7200, '%Y-%m-%d %H:%M:%S+02:00')},{u},{v}"),
    "unquoted": ("", lambda t, u, v: f"{date(t, '%Y-%m-%d %H:%M:%S')} {u} {v}"),
    "two columns": ("date,time,u,v\n", lambda t, u, v: f"{date(t, '%d.%m.%Y,%H:%M')},{u},{v}"),
    "day first": ("", lambda t, u, v: f"{date(t, '%d/%m/%Y %H:%M')},{u},{v}"),
    "month first": ("", lambda t, u, v: f"{u},{v},{date(t, '%m/%d/%Y %I:%M %p')}"),
    "month's name": ("when,u,v\n", lambda t, u, v: f"{date(t, '%d %b %Y %H:%M')},{u},{v}"),
}


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_contacts(write, layout, shuffled):
    head, line = LAYOUTS[layout]
    rows = random.Random(2).sample(ROWS, len(ROWS)) if shuffled else ROWS
    contacts = mec.read_contacts(
        write(head + "".join(f"{line(*row)}\n" for row in rows)), directed=False
    )
    assert listed(contacts) == sorted(ROWS)
    assert contacts["time"].is_monotonic_increasing


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_stored_dates_become_seconds_since_1970(write, suffix):
    table = pd.DataFrame(ROWS, columns=["time", "source", "target"])
    table["time"], file = pd.to_datetime(table["time"] + EPOCH, unit="s"), io.BytesIO()
    table.to_excel(file, index=False) if suffix == "xlsx" else table.to_parquet(file)
    contacts = mec.read_contacts(write(file.getvalue(), f"a.{suffix}"), directed=False)
    assert listed(contacts) == sorted(ROWS)
    assert contacts["time"][0] == EPOCH


@pytest.mark.parametrize(
    ("times", "remedy", "options", "gap"),
    [
        (["03/04/2020", "04/04/2020"], "day_first", {"time_format": "day_first"}, 86_400),
        (["03/04/2020", "04/04/2020"], "month_first", {"time_format": "month_first"}, 2_678_400),
        (["19-06-13", "19-06-14"], "year may come", {"time_format": "%y-%m-%d"}, 86_400),
        (["20190630", "20190701"], "a date or a number", {"time_format": "%Y%m%d"}, 86_400),
        (["20190630", "20190701"], "a date or a number", {"time_format": "number"}, 71),
    ],
)
def test_a_time_that_can_be_read_two_ways_is_asked_about(write, times, remedy, options, gap):
    path = write(f"time,source,target\n{times[0]},a,b\n{times[1]},b,c\n")
    with pytest.raises(mec.InputError, match=rf"line 2: .*{remedy}"):
        mec.read_contacts(path)
    assert np.diff(mec.read_contacts(path, **options)["time"]).tolist() == [gap]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\na,b\nb,c", "has no times"),
        ("source,target,weight\na,b,1\nb,c,2", "holds the times. Set time"),
        ("source,target,time\na,b,1\nb,c,", "line 3: the time is missing"),
        ("source,target,time\na,b,1\nb,c,inf", "line 3: the time 'inf'"),
        ("source,target,time\na,b,2019-06-13\nb,c,soon", "line 3: the time 'soon' is no date"),
        ("source,target,time\na,b,2019-06-13\nb,c,2019-13-06", "line 3: the time '2019-13-06'"),
        ("source,target,time\na,b,2019-02-28\nb,c,2019-02-30", "line 3: the time '2019-02-30'"),
        ("source,target,time\na,b,13/06/2019\nb,c,06/14/2019", "the day or the month"),
        ("source,target,day,time\na,b,1,20\nb,c,2,10", "'day', 'time' holds the times"),
        ("source,target,time\na,b,1560000000000000001\nb,c,1560000000000000002", "16th digit"),
        ("source,target,time\na,a,1\nb,b,2", "no contact between two different nodes"),
        ("% sym positive\n1 2 3\n2 3 1\n", "has no times"),
        ("*Vertices 2\n*Edges\n1 2 5\n", "has no times"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(write, text, message):
    with pytest.raises(mec.InputError, match=message):
        mec.read_contacts(write(text))


def test_the_line_says_what_was_dropped_and_a_static_reading_stays(write, caplog):
    path = write("a,b,start,duration\nx,y,5,9\ny,x,5,9\nx,x,6,1\nz,,7,1\ny,z,8,1\n")
    with caplog.at_level("INFO", "mec_experiments"):
        contacts = mec.read_contacts(path, time_unit="hour")
    assert contacts.values.tolist() == [[5, "x", "y"], [5, "y", "x"], [8, "y", "z"]]
    notes = "1 repeat merged", "1 self-contact dropped", "2 contacts over 3 hours", "at their start"
    assert all(note in caplog.text for note in (*notes, "1 row without a partner dropped"))
    path = write("time,source,target\n1,x,y\n1,x,y\n2,x,x\n")
    assert [*mec.read_network(path, weighted=True).edges(data="weight")] == [("x", "y", 1)]
    static = mec.read_network(path, weighted=True, temporal=False)
    assert [*static.edges(data="weight")] == [("x", "x", 1), ("x", "y", 2)]


def test_direction_and_unit_stay_with_the_table(write):
    path = write("time,source,target\n0,a,b\n1,b,c\n5,x,y\n")
    contacts = mec.read_contacts(path, directed=True, reverse=True, time_unit="day")
    keys = {"probability": 1, "infectious_period": "1000000y", "start": 0}
    assert mec.temporal_spreading_power(contacts, **keys) == dict(b=2, a=1, c=2, y=2, x=1)  # noqa: C408
    assert mec.read_contacts(path, component="largest")["source"].tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("file", "options", "rows", "nodes", "duration"),
    [
        ("primaryschool.csv", {}, 300, 89, 360),
        ("tnet_malawi_pilot.csv", {"time": "contact_time"}, 299, 46, 1800),
        ("baboons_obs_data.txt", {"columns": ["Actor", "Recipient"]}, 197, 19, 23_160),
        ("CollegeMsg.txt", {"directed": True}, 300, 135, 653_183),
        ("out.dnc-temporalGraph", {}, 289, 155, 21_277_313),
        ("facebook.txt", {}, 300, 391, 346_656),
        ("Colony_1_low_formatted.txt", {"directed": False}, 299, 61, 7632),
        ("Kissler_DataS1.csv", {}, 300, 268, 1),
    ],
)
def test_published_files_read_as_listed(reference, file, options, rows, nodes, duration):
    path = reference / "benchmarks" / "contacts" / "as_published" / file
    for option in options:
        with pytest.raises(mec.InputError, match=f"Set {option}"):
            mec.read_contacts(path)
    contacts = mec.read_contacts(path, **options)
    assert (len(contacts), len({*contacts["source"], *contacts["target"]})) == (rows, nodes)
    assert np.ptp(contacts["time"]) == duration
