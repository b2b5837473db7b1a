site_name: fastlingam
theme: readthedocs
nav:
  - index.md
  - tutorial.md
  - choosing.md
  - tasks.md
  - genomes.md
  - effects.md
  - shapes.md
  - command.md
  - files.md
  - reports.md
  - from-lingam.md
  - embedding.md
  - limits.md
  - methods.md
  - bounds.md
  - api.md
  - benchmarks.md
  - architecture.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            inherited_members: true
            show_root_heading: true
            show_source: false
            show_bases: false
            show_labels: false
            merge_init_into_class: true
            heading_level: 3
