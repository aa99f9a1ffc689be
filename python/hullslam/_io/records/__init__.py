"""Tables of numbers, read as people and their programs save them."""
