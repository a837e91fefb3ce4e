from mec_experiments.bundles.data_files import DataFiles


def test_brackets_in_a_folders_name_make_no_pattern(tmp_path):
    (folder := tmp_path / "paper [2024]").mkdir()
    (folder / "n.csv").write_text("a,b\n")
    files = DataFiles(folder, [folder / "n.csv"], [])
    assert files.of_method({"path": "n.csv"}, ()) == {"path": "data/1/n.csv"}
    assert files.files == {"data/1/n.csv": folder / "n.csv"}
