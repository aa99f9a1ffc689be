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
