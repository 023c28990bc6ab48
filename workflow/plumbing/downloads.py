"""What the rule `download` and the progress bars agree on."""

import re

DOWNLOAD = "download"  # the rule whose jobs have a bar of their own
FETCHED = re.compile(r"[\w-]+: \d+/\d+ \S+")  # a line in its log, for each file
