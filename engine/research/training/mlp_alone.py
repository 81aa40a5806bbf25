"""Retrains the MLP alone: `python -m engine.research.training.mlp_alone`.

It learns the guide's lessons with the paper's layers, for 50 epochs: 150 scored worse on held-out days.
"""

from engine.research.baselines.greedy import WEIGHTS_FILE
from engine.research.training.guide import Design, main

MLP_ALONE = Design((50, 100), "tanh", 50, WEIGHTS_FILE)

if __name__ == "__main__":
    main(design=MLP_ALONE)
