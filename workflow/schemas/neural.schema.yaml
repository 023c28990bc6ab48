description: auto on ECG against its targets and the safety checks; see docs/real-recordings.md.
type: object
additionalProperties: false
required: [half, records, start_s, duration_s, fibrillation, flutter]
properties:
  half:
    description: >-
      report takes DS2, the odd records of cudb and ludb, and the second half of the noise. develop
      takes the rest; use it while you change a method. Only report is published.
    enum: [develop, report]
  records:
    description: How many of the half's records to take from each database, in order. null is all.
    type: object
    additionalProperties: false
    properties:
      mitdb: &count { type: [integer, "null"], minimum: 1 }
      ludb: *count
  start_s:
    description: Where each MIT-BIH excerpt starts. null takes the benchmark's.
    type: [number, "null"]
    minimum: 0
  duration_s:
    description: >-
      Its length, for the gains and the safety checks alike. With null, the gains are those of the
      benchmark's excerpt, and the safety checks take safety_duration_s.
    type: [number, "null"]
    minimum: 60
  safety_duration_s:
    description: The ST shift needs 30 s to come on and 15 s on either side.
    type: number
    minimum: 60
  live_safety:
    description: The safety checks of auto in a Stream, at 0.5 s of delay. null leaves them out.
    type: [object, "null"]
    additionalProperties: false
    required: [records, duration_s, noises, rhythms]
    properties:
      records: *count
      duration_s: { type: number, minimum: 60 }
      noises:
        type: array
        items: { enum: [no noise, em at 6 dB, em at 0 dB] }
      rhythms:
        description: Whether to add the records in fibrillation and flutter.
        type: boolean
  fibrillation:
    description: Each half's records in atrial fibrillation during the excerpt. Real data only.
    type: object
    additionalProperties: false
    required: [develop, report]
    properties:
      develop: &records { type: array, items: { type: [string, integer] } }
      report: *records
  flutter:
    description: Records with ventricular flutter. Real data only.
    <<: *records
