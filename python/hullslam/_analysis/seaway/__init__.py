"""From the seaway of a case to the motions of its ship, and to the velocity at which each panel slams."""
