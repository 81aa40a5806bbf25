"""A visitor's studies, small enough to wait for, and running one in the background."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import engine
from dashboard.state.jobs import Job
from engine import Study


class Offer(NamedTuple):
    """A study as the page runs it. `settings` are arguments of `engine.study`."""

    question: str
    explanation: str
    claim: str
    gives: str
    takes: str
    settings: dict[str, Any]


OFFERS = {
    "methods": Offer(
        "Is Greenhaul’s search better than the alternatives?",
        "Greenhaul’s search (GWO-MLP) plans the same days as a particle swarm (PSO), the textbook grey wolf "
        "optimiser (GWO), a neural network (MLP) alone, and an exact model that can prove a small plan best.",
        "At most 2 % above the exact model, 5 to 8 % below PSO, and less fuel and wages than the MLP alone.",
        "Each method’s cost, fuel and wages, beside each claim.",
        "half a minute",
        {"sizes": (5, 12, 45), "seeds": 5, "ms_per_stop": 8},
    ),
    "tuning": Offer(
        "Which settings of the search matter?",
        "Seven settings of the search and its neural guide, at three levels each, are tried in 27 balanced "
        "combinations (a Taguchi design), beside today’s defaults.",
        "27 trials are enough to choose seven settings.",
        "The mean cost at each level of each setting.",
        "a minute",
        {"sizes": (25,), "days": 2, "seeds": 1, "ms_per_stop": 20},
    ),
    "sensitivity": Offer(
        "How often does the weather change the best routes?",
        "Each day is planned again for wind, cold, heat and worn roads. "
        "A control plans it again with nothing "
        "changed, so that the search’s own luck is not taken for weather.",
        "Wind changes over 80 % of large plans, though its own table tops out at 31 %.",
        "How cost changes, how often routes do, and how often that pays.",
        "half a minute",
        {"sizes": (25, 50), "days": 12},
    ),
    "ablation": Offer(
        "Does each part of the search earn its place?",
        "One searcher (a wolf) plans alone, then a pack of them, then with a pool of "
        "good routes to recombine, "
        "and last with the neural guide. All get the same time.",
        "The neural guide makes the search better and faster.",
        "What each part saves or loses, on short and longer budgets.",
        "half a minute",
        {"sizes": (25, 80), "days": 6, "seeds": 1},
    ),
}


StudyJob = Job[str, Study]  # its task is the study's name


def _run_study(job: StudyJob) -> None:
    """It runs on one core, which leaves the others to the planner."""
    settings = OFFERS[job.task].settings
    job.publish(engine.study(job.task, **settings, threads=1, on_progress=job.report, stop=job.stop_event))


@dataclass
class Studies:
    """The latest result of each study. One runs at a time."""

    shown: str = "methods"
    job: StudyJob | None = None
    found: dict[str, Study] = field(default_factory=dict)
    error: str | None = None

    def show(self, name: str) -> None:
        self.shown = name

    def start(self) -> None:
        if self.job is None:
            self.job = Job(self.shown, _run_study)
            self.error = None

    def collect(self) -> None:
        """Take a finished job's result. One that was stopped does not replace a fuller one."""
        if (job := self.job) is None or job.running:
            return
        earlier = self.found.get(job.task)
        if job.result and (earlier is None or job.result.runs_done >= earlier.runs_done):
            self.found[job.task] = job.result
        self.job = None
        self.error = job.error
