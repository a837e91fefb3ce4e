import site
import sys

from tests.commands import ROOT, SMALL, run, table


def test_the_commands_run_from_a_wheel_outside_the_checkout(tmp_path, write):
    """The new environment borrows our dependencies, though not our editable install."""
    run(
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target=wheel",
        f"--directory={tmp_path}",
        cwd=ROOT,
    )
    run(sys.executable, "-m", "venv", "--without-pip", "fresh", cwd=tmp_path)
    python = tmp_path / "fresh" / "bin" / "python"
    install = "-m", "pip", f"--python={python}", "install", "--no-deps", "--no-index"
    run(sys.executable, *install, *tmp_path.glob("*.whl"), cwd=tmp_path)
    (packages,) = tmp_path.glob("fresh/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    where = "from mec_experiments.storage.shipped import shipped; print(shipped('launch'))"
    assert run(python, "-c", where, cwd=tmp_path).stdout == f"{packages}/mec_experiments/launch\n"
    ranked = run(python.with_name("mec-rank"), write("a,b\nb,c\n"), cwd=tmp_path)
    assert ranked.stdout.splitlines()[1].startswith("1,b,")
    grid = *SMALL, "centralities=map_equation", "output_dir=out", "tracking.enabled=false"
    run(python.with_name("mec-sweep"), *grid, cwd=tmp_path)
    assert len(table(tmp_path, "scores")) == 34
    assert (tmp_path / "out" / "report.html").exists()
    assert "no mlflow.db here" in run(python.with_name("mec-ui"), cwd=tmp_path, code=2).stderr
