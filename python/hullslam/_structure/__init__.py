"""The structure as a case describes it: materials, profiles, panel geometry and the hull girder."""
