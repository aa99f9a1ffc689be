site_name: hullslam
site_description: What a slam does to a ship's bottom
site_dir: build/site
use_directory_urls: false
exclude_docs: scripts/
hooks: [docs/scripts/mathml.py]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            filters: ["!^_", "!^model_"]
            heading_level: 3
            members_order: source
            show_bases: false
            show_if_no_docstring: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - tutorial.md
  - Guide:
      - guide/conventions.md
      - guide/case-file.md
      - guide/structure.md
      - guide/panel-lists.md
      - guide/pressure-files.md
      - guide/pressure-maps.md
      - guide/water-entry.md
      - guide/seaway.md
      - guide/criteria.md
      - guide/panel-dents.md
      - guide/dents.md
      - guide/sizing.md
      - guide/optimise.md
      - guide/sweeps.md
      - guide/results.md
      - guide/report.md
      - guide/export.md
      - guide/page.md
      - guide/python.md
      - guide/plugins.md
  - Theory:
      - theory/panel.md
      - theory/panel-solver.md
      - theory/time-and-girder.md
      - theory/buckling.md
      - theory/stiffener-collapse.md
      - theory/elastoplastic-solver.md
      - theory/whole-panel-solver.md
      - theory/water-entry.md
      - theory/seaway.md
  - Validation:
      - validation/index.md
      - validation/random-panels.md
      - validation/buckling.md
      - validation/stiffener-collapse.md
      - validation/dents.md
      - validation/water-entry.md
      - validation/seaway.md
      - performance.md
  - Reference:
      - reference/api.md
      - glossary.md
      - changelog.md
      - development/architecture.md
