"""The page of `hullslam serve`. It uses only the public interface of hullslam."""
