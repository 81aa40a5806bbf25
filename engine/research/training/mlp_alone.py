"""Retrains the MLP alone: `python -m engine.research.training.mlp_alone`.

It has the guide's training data and the paper's layers. More than 50 epochs score worse on held-out days.
"""

from engine.research.baselines.greedy import WEIGHTS_FILE
from engine.research.training.guide import NetworkDesign, main

MLP_ALONE = NetworkDesign(
    hidden_layers=(50, 100), activation="tanh", most_epochs=50, weights_file=WEIGHTS_FILE
)

if __name__ == "__main__":
    main(design=MLP_ALONE)
