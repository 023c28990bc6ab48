$schema: https://json-schema.org/draft/2020-12/schema
description: The top level of the config. Each other schema here is the section of its name.
type: object
additionalProperties: false
required: [name, source, seed, studies, results_dir, cache_dir]
properties:
  name:
    description: A label for the run, shown in the report. A run named quick is never published.
    type: string
  source:
    description: >-
      physionet or synthetic forces the data. auto takes the real data, unless none is cached and
      no server answers.
    enum: [auto, physionet, synthetic]
  seed:
    description: Every random stream derives from this.
    type: integer
    minimum: 0
  studies:
    description: What to build. Each is a file in workflow/rules/.
    type: array
    uniqueItems: true
    items:
      enum: [an2020, xu2016, ko2012, rosell1995, jiang2018, benchmark, beatwise, mains, recordings]
  results_dir:
    description: A run writes to <results_dir>/<source>/.
    type: string
    minLength: 1
  cache_dir:
    description: Where downloads are kept, laid out as on PhysioNet.
    type: string
    minLength: 1
