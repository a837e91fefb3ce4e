"""Packs under damage and crashes, and pruning."""

import os
import sys
from contextlib import closing

import numpy as np
import pytest

from mec_experiments.cli.cache import main
from mec_experiments.engine.cache import OPEN_FILES, Cache
from mec_experiments.engine.records import decode, encode
from mec_experiments.storage.atomic import StorageError

VALUES = {f"{number:040}": [number] * number for number in range(3)}


def store(folder, group="a", values=VALUES):
    with closing(Cache(folder)) as cache:
        own = cache.group(group)
        entries = [own.put(key, encode(value)) for key, value in values.items()]
        return cache.path(entries[0].pack)


def found(folder, group="a"):
    with closing(Cache(folder)) as cache:
        own = cache.group(group)
        return {key: decode(cache.read(entry)) for key in VALUES if (entry := own.find(key))}


def test_a_pack_that_is_cut_or_changed_anywhere_gives_no_wrong_result(tmp_path):
    whole = (pack := store(tmp_path)).read_bytes()
    counts = []
    for place in range(len(whole)):
        pack.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        assert found(tmp_path).keys() < VALUES.keys()
        assert all(VALUES[key] == value for key, value in found(tmp_path).items())
        pack.write_bytes(whole[:place])
        counts.append(len(kept := found(tmp_path)))
        assert kept == dict([*VALUES.items()][: len(kept)])
    assert counts == sorted(counts)
    assert set(counts) == {0, 1, 2}


def test_damage_is_told_until_a_later_pack_has_made_up_for_it(tmp_path, caplog):
    store(tmp_path).write_bytes(bytes(1000))
    assert (found(tmp_path), caplog.text.count("is damaged")) == ({}, 1)
    store(tmp_path)
    assert (found(tmp_path), caplog.text.count("is damaged")) == (VALUES, 1)


def test_more_groups_than_open_files_are_written_in_turns(tmp_path):
    with closing(Cache(tmp_path)) as cache:
        groups = [cache.group(f"{number:x}") for number in range(OPEN_FILES + 5)]
        for key, value in VALUES.items():
            entries = [group.put(key, encode(value)) for group in groups]
        assert all(decode(cache.read(entry)) == value for entry in entries)
        assert len([*tmp_path.rglob("*.pack")]) == len(groups)
        cache.path(entries[0].pack).unlink()
        with pytest.raises(StorageError, match="was lost during the sweep"):
            cache.read(entries[0])
    assert found(tmp_path, "1") == VALUES


def test_pruning_takes_what_was_used_longest_ago_and_no_other_file(tmp_path, monkeypatch, capsys):
    def prune(*flags):
        monkeypatch.setattr(sys, "argv", ["mec-cache", str(tmp_path), *flags])
        main()
        return capsys.readouterr().out

    megabyte = {next(iter(VALUES)): np.zeros(10**6, np.uint8)}
    packs = {name: store(tmp_path, name, megabyte) for name in "abcd"}
    earlier_release = tmp_path / "stages" / "0f" / f"{'0f' * 20}.arrow"
    others = [tmp_path / "stages" / "a" / "my.pack", tmp_path / "netzschleuder" / "a" / "a.zip"]
    for path in (earlier_release, *others):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    files = *packs.values(), earlier_release, *others
    for days, path in zip((50, 40, 20, 10, 99, 99, 99), files, strict=True):
        os.utime(path, (time := path.stat().st_mtime - days * 86400, time))
    assert found(tmp_path, "a")
    assert "holds 4.0 MB in 5 files" in prune()
    assert "Deleted 1.0 MB in 2 files" in prune("--unused", "30")
    assert "holds 2.0 MB in 2 files" in prune("--keep", "0.0025")
    assert set(tmp_path.rglob("*.*")) == {packs["a"], packs["d"], *others}
    assert not earlier_release.parent.exists()
    monkeypatch.setattr(sys, "argv", ["mec-cache", str(tmp_path.parent)])
    with pytest.raises(SystemExit, match="2"):
        main()
    assert "There is no cache" in capsys.readouterr().err
