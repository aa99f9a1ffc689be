"""Files for other programs: CalculiX decks of shell elements, and meshes for ParaView."""
