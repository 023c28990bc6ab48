# The recipe of `make train`, which made the weights that ship. docs/neural.md explains it.
seed: 2020
rounds: 540 # a checkpoint is written after each
examples_per_round: 100 # of 3 to 120 s, which makes about 280 crops of 12 s
steps_per_round: 80
rounds_kept: 16 # a step draws from the examples of this many rounds
batch: 16 # crops
learning_rate: 0.005
