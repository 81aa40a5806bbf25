import json
from pathlib import Path

import pytest

TINY = "study ablation stops.csv --days 0 --seeds 1 --iterations 1 --threads 1"


def test_a_study_prints_json_alone_writes_its_report_and_resumes(greenhaul):
    first = greenhaul(f"{TINY} --json --out study.html")
    content = json.loads(first.out)
    assert (first.code, content["format"], content["runs_done"]) == (0, 1, 8)
    assert [cell["days"] for cell in content["figures"]["cells"]] == ["stops.csv"] * 2
    assert "data-chart=" in Path("study.html").read_text(encoding="utf-8")
    second = greenhaul(TINY)
    assert "8 of 8 runs are kept in ablation-runs.jsonl, 8 of them from before" in second.err
    assert "Findings" in second.out
    assert max(map(len, second.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("method", "Use one of: methods, tuning"),
        ("methods --sizes 5,x", "takes numbers"),
        ("methods --sizes 9,5", "larger than the last"),
        ("methods --sizes 5.5", "must be whole"),
        ("methods --sizes nan", "must be a number"),
        ("methods --seeds 0", "number of seeds"),
        ("methods --days 0", "nothing to plan"),
        ("methods --ms-per-stop 0", "time for each stop"),
        ("methods missing.txt", "missing.txt"),
        ("methods stops.csv stops.csv", "given twice"),
        ("methods --levels wolves=1,2,3", "Only the tuning study"),
        ("methods --out study.pdf", ".html, .json or .txt"),
        ("methods --runs a.json --out a.json", "would overwrite"),
        ("methods --runs nowhere/runs", "cannot be written"),
        ("methods --threads 0", "number of threads"),
        ("tuning --levels wolves", "such as wolves=2,4,8"),
        ("tuning --levels wolfs=1,2,3", "Unknown factor"),
        ("tuning --levels wolves=1,2,2", "three different levels"),
        ("sensitivity stops.csv", "draws its own days"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(greenhaul, line, message):
    run = greenhaul(f"study {line}")
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert [path.name for path in Path().iterdir()] == ["stops.csv"]
