"""The seaway study: from a ship and its seas to the risk of damage and the safe speed."""
