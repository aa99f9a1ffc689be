"""What a plugin subclasses, and how hullslam finds it."""
