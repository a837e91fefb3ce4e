"""A user's files and edits outlive whatever we write into their folder."""

import json
import os
import stat
from pathlib import Path

import pytest

from mec_experiments.storage.atomic import StorageError, atomic, check_replaceable
from mec_experiments.storage.own_files import OwnFiles
from mec_experiments.storage.places import Staged


def put(folder, files):
    with OwnFiles(Staged(folder), ".record", lambda place: []).replaced() as scratch:
        for name, text in files.items():
            with atomic(scratch / name) as temporary:
                temporary.write_text(text)


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".record")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_only_our_own_untouched_files_are_replaced_or_deleted(tmp_path, caplog):
    (tmp_path / "theirs.bib").write_text("theirs")
    put(tmp_path, dict.fromkeys(("a/kept.md", "a/edited.md", "old.md", "old edited.md"), "1"))
    for name in ("a/edited.md", "old edited.md"):
        (tmp_path / name).write_text("2")
    put(tmp_path, dict.fromkeys(("a/kept.md", "a/edited.md", "theirs.bib"), "3"))
    assert texts(tmp_path) == {
        "a/kept.md": "3",
        "a/edited.md": "2",
        "a/edited.new.md": "3",
        "old edited.md": "2",
        "theirs.bib": "theirs",
        "theirs.new.bib": "3",
    }
    assert "wrote 'a/edited.new.md', 'theirs.new.bib'" in caplog.text


def test_our_copy_beside_an_edited_file_may_be_edited_too_and_goes_when_the_name_is_free(tmp_path):
    for name in ("a.md", "a.new.md"):
        put(tmp_path, {"a.md": "ours"})
        (tmp_path / name).write_text(name)
    put(tmp_path, {"a.md": "ours"})
    assert texts(tmp_path) == {"a.md": "a.md", "a.new.md": "a.new.md", "a.new.new.md": "ours"}
    (tmp_path / "a.md").unlink()
    put(tmp_path, {"a.md": "ours"})
    assert texts(tmp_path) == {"a.md": "ours", "a.new.md": "a.new.md"}


def test_permissions_stay_and_a_symlink_is_followed_and_never_deleted(tmp_path):
    put(out := tmp_path / "out", {"a": "1", "b": "1"})
    (out / "a").chmod(0o640)
    (out / "b").rename(tmp_path / "paper")
    (out / "b").symlink_to(tmp_path / "paper")
    put(out, {"a": "2"})
    put(out, {"a": "3", "b": "3"})
    assert stat.S_IMODE((out / "a").stat().st_mode) == 0o640
    assert (out / "b").is_symlink()
    assert (tmp_path / "paper").read_text() == "3"


@pytest.mark.parametrize("steps", range(4))
def test_a_writer_that_is_cut_short_leaves_files_that_still_count_as_ours(
    tmp_path, monkeypatch, steps
):
    put(tmp_path, {"a": "1", "b": "1"})
    done, replace = [], Path.replace

    def mortal(*paths):
        if len(done) == steps:
            raise KeyboardInterrupt
        done.append(replace(*paths))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", mortal)
        with pytest.raises(KeyboardInterrupt):
            put(tmp_path, {"a": "2", "b": "2"})
    put(tmp_path, {"a": "3", "b": "3"})
    assert texts(tmp_path) == {"a": "3", "b": "3"}


def test_a_record_reaches_nothing_outside_its_folder(tmp_path):
    put(tmp_path, {"outside": "1"})
    (digests,) = json.loads((tmp_path / ".record").read_text()).values()
    (out := tmp_path / "out").mkdir()
    record = dict.fromkeys(("../outside", str(tmp_path / "outside")), digests)
    (out / ".record").write_text(json.dumps(record))
    put(out, {"a": "2"})
    assert texts(tmp_path) == {"outside": "1", "out/a": "2"}


def test_a_trial_finds_what_cannot_be_written_and_leaves_nothing(tmp_path):
    (tmp_path / "file").write_text("1")
    (tmp_path / "loop").symlink_to("loop")
    os.mkfifo(tmp_path / "pipe")
    for name in ("file/a", "loop", "pipe", ".", "new/" + "x" * 300):
        with pytest.raises(StorageError, match="Cannot write"):
            check_replaceable(tmp_path / name)
    for name in ("file", "new/deeper/a"):
        check_replaceable(tmp_path / name)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "loop", "pipe"]
    assert texts(tmp_path) == {"file": "1"}
