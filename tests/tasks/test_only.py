"""`--only` counts what is surely the same value, and asks about what may be."""

import io

import pandas as pd
import pytest


@pytest.fixture
def picks(rank, write):
    """On a path of five, node 3 is the best pick. It has the `cell`, and node 2 the `value`."""
    network = write("source,target\n1,2\n2,3\n3,4\n4,5\n")

    def call(value, cell, only=None):
        roles = pd.DataFrame({"id": range(1, 6), "role": ["zz", value, cell, "zz", "zz"]})
        table = write(roles.to_csv(index=False), "people.csv")
        flags = f"--nodes={table}", f"--only={only or 'role=' + value}", "--seeds=1"
        out, _ = rank(network, "--task=critical_nodes", "--option=centrality.effort=0.05", *flags)
        return pd.read_csv(io.StringIO(out))["node"].tolist()

    return call


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("nurse", "nurse."),
        ("nurse", "'Nurse' ;"),
        ("nurse", "nurse\N{ZERO WIDTH SPACE}"),
        ("head nurse", "Head  nurse"),
        ("head nurse", "head_nurse"),
        ("7", "7.0"),
    ],
)
def test_another_way_to_write_the_value_counts(picks, value, cell):
    assert picks(value, cell) == [3]


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("nurse", "nurses"),
        ("nurse", "nusre"),
        ("nurse", "nurse?"),
        ("nurse", "nurse (agency)"),
        ("nurse", "doctor; nurse"),
        ("médecin", "medecin"),
        ("ward 7", "ward07"),
        ("RN", "R.N."),
        ("yes", "Y"),
    ],
)
def test_a_value_that_may_mean_the_same_is_asked_about(picks, capfd, value, cell):
    with pytest.raises(SystemExit):
        picks(value, cell)
    assert f"the role {cell!r} may mean the same" in capfd.readouterr().err
    assert picks(value, cell, f"role=={value}") == [2]
    assert picks(value, cell, f"role={value},{cell}") == [3]


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("male", "female"),
        ("active", "inactive"),
        ("ward a", "ward b"),
        ("class 10", "class 11"),
        ("A+", "A-"),
        ("C", "C#"),
        ("1", "-1"),
        ("15", "1.5"),
        ("no", ""),
    ],
)
def test_a_different_value_is_passed_over(picks, value, cell):
    assert picks(value, cell) == [2]


@pytest.mark.parametrize("row", ["7", "KOFI", "kofi."])
def test_a_node_is_not_passed_over_since_its_row_alters_the_label(rank, write, capfd, row):
    network = write("source,target\nines,007\n007,kofi\nkofi,mei\n")
    table = write(f"id,role\nines,nurse\nmei,nurse\n{row},nurse\n", "people.csv")
    with pytest.raises(SystemExit):
        rank(network, "--task=critical_nodes", f"--nodes={table}", "--only=role=nurse")
    assert f"the network lacks {row!r}. Did you mean" in capfd.readouterr().err
