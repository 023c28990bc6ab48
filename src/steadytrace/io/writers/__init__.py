"""One module for each output format. `io.writing` chooses among them."""
