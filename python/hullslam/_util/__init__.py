"""Small pieces that every layer uses: errors, limits, units and validated keys."""
