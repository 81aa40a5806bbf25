from dashboard.state.studies import OFFERS, Studies


def test_a_stopped_study_does_not_replace_a_finished_one(monkeypatch):
    tiny = {"sizes": [5], "days": 1, "seeds": 1, "iterations": 1}
    monkeypatch.setitem(OFFERS, "ablation", OFFERS["ablation"]._replace(settings=tiny))
    studies = Studies(shown="ablation")
    studies.start()
    studies.job.wait()
    studies.collect()
    finished = studies.found["ablation"]
    assert (finished.runs_done, studies.job, studies.error) == (8, None, None)

    monkeypatch.setattr("dashboard.state.jobs.Job.report", lambda job, _: job.stop())
    studies.start()
    studies.job.wait()
    assert studies.job.result.runs_done == 0
    studies.collect()
    assert studies.found["ablation"] is finished
