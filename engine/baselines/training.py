"""Retrains the MLP alone: `python -m engine.baselines.training`.

It learns the guide's lessons, with the paper's layers and the longest training that the paper tries.
"""

from engine.baselines.greedy import WEIGHTS_FILE
from engine.search.training import Design, main

MLP_ALONE = Design((50, 100), "tanh", 150, WEIGHTS_FILE)

if __name__ == "__main__":
    main(design=MLP_ALONE)
