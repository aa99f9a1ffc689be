"""The lightest structure: a search over thickness, stiffeners and grade."""
