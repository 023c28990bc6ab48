description: What auto keeps of real recordings; docs/real-recordings.md explains the measures.
type: object
additionalProperties: false
required: [half, records, whole_s, altered]
properties:
  half:
    description: >-
      report takes DS2, the odd records of cudb and ludb, half of challenge-2015, and the second
      half of the noise. develop takes the rest; use it while you change a method. Only report is
      published.
    enum: [develop, report]
  records:
    description: How many of the half's records to take from each database, in order. null is all.
    type: object
    additionalProperties: false
    properties:
      mitdb: &count { type: [integer, "null"], minimum: 1 }
      cudb: *count
      ludb: *count
      challenge-2015: *count
  whole_s:
    description: How much of each MIT-BIH record to clean, from its start. null is all of it.
    type: [number, "null"]
    minimum: 20
    maximum: 1800
  altered:
    description: The MIT-BIH excerpts to which waves are added, and whose time is scaled.
    type: object
    additionalProperties: false
    required: [records, start_s, duration_s, sampling_rates_hz, heart_rates_bpm]
    properties:
      records:
        description: How many of the half's records, in order.
        type: integer
        minimum: 1
      start_s:
        description: Where each excerpt starts.
        type: number
        minimum: 0
      duration_s:
        description: Its length before any scaling. At 750 beats a minute a tenth of it is left.
        type: number
        minimum: 60
      sampling_rates_hz:
        description: The rates at which each wave is added.
        type: array
        minItems: 1
        uniqueItems: true
        items: { type: number, minimum: 250, maximum: 4000 }
      heart_rates_bpm:
        description: The heart rates that each excerpt is scaled to.
        type: array
        minItems: 1
        uniqueItems: true
        items: { type: number, minimum: 25, maximum: 750 }
