# The smallest run that exercises every rule. It tests the workflow; draw no conclusions from it.
name: quick

an2020:
  max_windows: 6
