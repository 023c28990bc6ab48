"""The page for looking through a cleaned recording, and the corrections that it saves."""
