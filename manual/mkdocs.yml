site_name: divpath
docs_dir: ../build/pages
site_dir: ../build/site
use_directory_urls: false
strict: true
hooks: [hooks.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: |
  solutions/
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
extra_css: [manual.css]
extra:
  polyfills: [search/file-worker.js]  # hooks.py writes it
markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [fields.py]
            force_inspection: true  # the questions' docstrings are completed on import
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warnings: false}
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            filters: ["!^_"]
nav:
  - README.md
  - Start:
      - Student: docs/start-student.md
      - Researcher: docs/start-researcher.md
      - Planner: docs/start-planner.md
  - Course:
      - course/README.md
      - course/1-flows.md
      - course/2-lp-gap.md
      - course/3-duality.md
      - course/4-approximation.md
      - course/5-reductions.md
      - course/6-formulations.md
      - course/7-branch-and-bound.md
      - course/8-cutting-planes.md
      - course/9-columns.md
      - course/10-worst-case.md
      - Models:
          - models/README.md
          - models/max-paths.md
          - models/min-cut.md
          - models/k-paths.md
          - models/pair.md
          - models/disjoint-paths.md
          - models/arc-flow.md
          - models/aggregated.md
          - models/survivable.md
          - models/paths.md
          - models/tension.md
          - models/path-cover.md
          - models/clauses.md
      - instances/README.md
  - Reference:
      - docs/questions.md
      - docs/constraints.md
      - docs/figures.md
      - docs/planning.md
      - docs/results.md
      - docs/reference-checker.md
      - docs/methods.md
      - docs/solvers.md
      - docs/formats.md
      - docs/maps.md
      - docs/hazards.md
      - docs/studies.md
      - docs/gaps.md
      - docs/worst-case.md
      - docs/gadgets.md
      - docs/parts.md
      - docs/degree-six.md
      - docs/degree-five.md
      - docs/your-theorem.md
      - docs/your-model.md
      - docs/teaching.md
      - docs/papers.md
      - docs/limits.md
      - docs/benchmarks.md
      - docs/api.md
      - docs/glossary.md
  - Internals:
      - docs/auto.md
      - docs/tension.md
      - docs/certificates.md
      - docs/trees.md
      - docs/refutations.md
      - docs/disk-geometry.md
      - docs/development.md
      - docs/adding-a-method.md
