"""The MLP guide: how likely each candidate arc is to be in a good plan.

`engine.research.training.guide` fits it with scikit-learn. The weights are stored as plain JSON and applied
here with NumPy, so that planning does not wait for scikit-learn to load.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from engine.compiler.records import Floats
from engine.search.guide.features import FEATURES

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
FORMAT = 1
_ROWS_AT_ONCE = 8_192
_ACTIVATIONS: dict[str, Callable[[Floats], Floats]] = {"relu": lambda x: np.maximum(x, 0), "tanh": np.tanh}


@dataclass(frozen=True)
class Guide:
    """Min-max scaling from `low` to `high`, hidden layers, and a logistic output."""

    low: Floats
    high: Floats
    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]
    activation: str = "relu"

    def scale(self, features: NDArray[np.float32]) -> Floats:
        """To the range 0 to 1. A day beyond anything seen in training is held at the edge."""
        scaled: Floats = np.clip((features - self.low) / np.maximum(self.high - self.low, 1e-9), 0, 1)
        return scaled

    def score(self, features: NDArray[np.float32]) -> Floats:
        """The chance that each arc is driven."""
        logits = np.empty(len(features))
        for first in range(0, len(features), _ROWS_AT_ONCE):
            values = self.scale(features[first : first + _ROWS_AT_ONCE])
            for weights, biases in zip(self.weights[:-1], self.biases[:-1], strict=True):
                values = _ACTIVATIONS[self.activation](values @ weights + biases)
            logits[first : first + _ROWS_AT_ONCE] = (values @ self.weights[-1] + self.biases[-1])[:, 0]
        # Rounded, so that the order in which a BLAS happens to sum cannot reorder two arcs.
        chances: Floats = 1 / (1 + np.exp(-np.clip(logits.round(4), -50, 50)))
        return chances

    def to_json(self, about: dict[str, object]) -> str:
        def plain(array: Floats) -> object:
            return array.round(5).tolist()

        content = {
            "format": FORMAT,
            "about": about,
            "features": FEATURES,
            "activation": self.activation,
            "low": plain(self.low),
            "high": plain(self.high),
            "weights": [plain(layer) for layer in self.weights],
            "biases": [plain(layer) for layer in self.biases],
        }
        return json.dumps(content, separators=(",", ":")) + "\n"

    @staticmethod
    def from_json(text: str) -> "Guide":
        content = json.loads(text)
        if content["format"] != FORMAT or tuple(content["features"]) != FEATURES:
            raise ValueError(
                "The weights are for other features. Run python -m engine.research.training.guide for the "
                "guide, and python -m engine.research.training.mlp_alone for the MLP alone."
            )
        return Guide(
            low=np.array(content["low"]),
            high=np.array(content["high"]),
            weights=tuple(map(np.array, content["weights"])),
            biases=tuple(map(np.array, content["biases"])),
            activation=content.get("activation", "relu"),
        )


@cache
def shipped_guide() -> Guide:
    return Guide.from_json(WEIGHTS_FILE.read_text(encoding="utf-8"))
