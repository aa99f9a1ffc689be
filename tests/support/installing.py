"""A plugin on the import path with its entry point, as pip would leave it."""


def install(folder, package, module, source=None):
    record = folder / f"{package.replace('-', '_')}-0.1.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 0.1\n")
    (record / "entry_points.txt").write_text(f"[hullslam]\nplugin = {module}\n")
    if source is not None:
        (folder / f"{module}.py").write_text(source)
