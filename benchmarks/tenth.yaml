# Laid over config/full.yaml by tenth.py, which also divides the draws and repeats by ten. Of 22
# patients this keeps two: the first and the middle one, where it can pick. Nothing else changes.
name: tenth
source: physionet

benchmark:
  design:
    tune_on: [101, 124]
    report_on: [100, 212, 104] # with one of the two paced records
    tuning_records_per_noise: 1

real:
  records: { mitdb: 2, cudb: 2, ludb: 10, challenge-2015: 8 }
  altered: { records: 2 }
neural:
  records: { mitdb: 2, ludb: 10 }
beatwise:
  records: [100, 212]
mains:
  records: [100, 212]
  real_records: { ecgiddb: 9, macecgdb: 3 }
