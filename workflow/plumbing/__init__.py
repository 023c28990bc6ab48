"""What the rules and their scripts share. None of it is part of the library."""
