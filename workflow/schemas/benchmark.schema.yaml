description: Every method on the same cases; docs/benchmark.md explains the design.
type: object
additionalProperties: false
required: [only, leave_out, grids, records_per_job, design]
properties:
  only:
    description: Run just these methods and iir, whatever leave_out says. Empty means all.
    type: array
    items: { type: string }
  leave_out:
    description: Methods not to run, each with the reason that the headline shows. null undoes it.
    type: object
    additionalProperties: { type: [string, "null"] }
  grids:
    description: For a method, a grid that replaces its whole GRID. An empty one turns tuning off.
    type: object
    additionalProperties:
      type: object
      additionalProperties: { type: array, minItems: 1 }
  records_per_job:
    description: Fewer makes more and shorter jobs, and changes no result.
    type: integer
    minimum: 1
  teams:
    description: >-
      Lists of methods that share their jobs, which saves time and changes no result. Editing one
      reruns its team. A method in no list has jobs of its own.
    type: array
    items: { type: array, items: { type: string } }
  delay:
    description: The methods on a live signal; see docs/live.md. null leaves this out.
    type: [object, "null"]
    additionalProperties: false
    required: [records, duration_s, delays_s]
    properties:
      records:
        description: How many of the unpaced records of report_on to take, in order. null is all.
        type: [integer, "null"]
        minimum: 1
      duration_s:
        description: Of each excerpt. Its first 20 s and its last 2 s are not scored.
        type: number
        minimum: 25
      delays_s: { type: array, minItems: 1, items: { type: number, minimum: 0 } }
  design:
    type: object
    additionalProperties: false
    required:
      - tune_on
      - report_on
      - start_s
      - duration_s
      - leads
      - truths
      - noises
      - snrs_db
      - snr_definition
      - references
      - reference_noises
      - factorial
      - tuning_records_per_noise
      - tuning_snrs_db
    properties:
      tune_on:
        description: Records of DS1. Record 201 is left out, because it is the patient of 202.
        <<: &records
          type: array
          minItems: 1
          uniqueItems: true
          items: { type: [string, integer] }
      report_on:
        description: >-
          Records of DS2, and the paced records 104 and 217, which are reported apart. Records 102
          and 107 are left out, because the network learnt from them.
        <<: *records
      start_s:
        description: Where each record's excerpt starts.
        type: number
        minimum: 0
        maximum: 1785
      duration_s:
        description: How long it is; null runs to the end. 20 s is sure to hold a burst.
        type: [number, "null"]
        minimum: 20
      leads:
        description: 0 is MLII, or the first lead where there is none, and 1 is the other.
        type: array
        minItems: 1
        uniqueItems: true
        items: { enum: [0, 1] }
      truths:
        description: What goes in, with the noise, and is scored against. highpassed is the headline.
        type: array
        uniqueItems: true
        contains: { const: highpassed }
        items: { enum: [highpassed, recorded, builtin] }
      noises:
        description: The noises to add. em is the headline.
        <<: &noises
          type: array
          uniqueItems: true
          contains: { const: em }
          items: &noise { enum: [bw, em, ma, mix, intermittent, intermittent_em, mains, burst, none] }
      snrs_db:
        description: The input SNRs. 0 is the headline. mains and burst also run at their own size.
        type: array
        uniqueItems: true
        contains: { const: 0 }
        items: &snr { type: number, minimum: -40, maximum: 60 }
      intermittent_snrs_db:
        description: The same for the intermittent noises, while a burst lasts. -12 is four times.
        type: array
        uniqueItems: true
        contains: { const: 0 }
        items: *snr
      strip_noises:
        description: Those of the noises whose case at 0 dB is also handed over in strips of 10 s.
        type: array
        uniqueItems: true
        items: *noise
      snr_definition:
        description: A ratio of variances, or the definition of WFDB's nst.
        enum: [power, nst]
      references:
        description: The references on offer. Each makes a list of its own.
        type: array
        minItems: 1
        uniqueItems: true
        items: { enum: ["true", sensors, drifting, useless] }
      reference_noises:
        description: Those of the noises that are also run with references.
        <<: *noises
      factorial:
        description: Run every combination, and not one departure from the headline at a time.
        type: boolean
      tuning_records_per_noise:
        description: How many of tune_on each noise is tuned on. They are dealt round in turn.
        type: integer
        minimum: 1
      tuning_snrs_db:
        description: Tuning takes the best mean gain over these SNRs.
        type: array
        minItems: 1
        uniqueItems: true
        items: *snr
