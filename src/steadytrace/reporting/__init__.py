"""What a run hands to its readers: the report page, the provenance and the snapshot."""
