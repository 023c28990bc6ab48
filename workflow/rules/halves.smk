# The records of the half that a study's section of the config picks.

from steadytrace.studies.halves import NOISE_HALF, PACED_HALF, record_names


def half_of(section, database):
    return record_names(database, section["half"], section["records"])


def half_downloaded(section, *databases):
    """Their manifests. A synthetic run needs none: its jobs draw the stand-ins themselves."""
    real = databases if SOURCE == "physionet" else []
    return [downloaded(database, half_of(section, database)) for database in real]


def recordings_params(section):
    """The fields of `studies.own.recordings.Recordings`, but for the noise."""
    place = {"source": SOURCE, "cache": config["cache_dir"]}
    return place | {"half": section["half"], "seed": SEED, "most": section["records"]}
