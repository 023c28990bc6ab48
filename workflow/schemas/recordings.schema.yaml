description: Your own recordings, listed in a sample sheet. docs/cli.md describes the sheet.
type: object
additionalProperties: false
required: [sheet, format]
properties:
  sheet:
    description: The path of a CSV or TSV sample sheet; null builds nothing.
    type: [string, "null"]
    minLength: 1
  format:
    description: The format of the cleaned files.
    enum: [csv, tsv, edf, wfdb, npz]
