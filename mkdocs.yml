site_name: mitransfer
site_description: Transfer learning for motor-imagery EEG, as a Snakemake workflow
exclude_docs: |
  generate.py
  __pycache__

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.sections, content.code.copy, search.highlight]

extra_css: [site.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [lib]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_unknown_params: false}
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            show_root_heading: true
            show_source: false
            show_bases: false

markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: mermaid
          class: mermaid
          format: !!python/name:pymdownx.superfences.fence_code_format

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How-to guides:
      - how-to/install.md
      - Data:
          - how-to/read-your-own-recordings.md
          - how-to/draft-a-study-from-a-folder.md
          - how-to/define-classes-from-events.md
          - how-to/read-matlab-and-numpy-files.md
          - how-to/read-csv-and-excel-files.md
          - how-to/use-public-and-simulated-data.md
          - how-to/transfer-across-data-sets.md
      - Methods:
          - how-to/choose-and-compose-methods.md
          - how-to/add-your-own-method.md
          - how-to/train-a-neural-network.md
      - Running:
          - how-to/run-and-rerun-a-study.md
          - how-to/run-on-a-slurm-cluster.md
          - how-to/use-as-a-snakemake-module.md
      - Decoding:
          - how-to/train-and-apply-a-decoder.md
          - how-to/use-methods-with-scikit-learn.md
          - how-to/decode-trials-online.md
      - how-to/contribute.md
  - Concepts:
      - Evaluation:
          - concepts/evaluation-protocols.md
          - concepts/leakage.md
          - concepts/statistics.md
          - concepts/calibration-trials-saved.md
          - concepts/confound-checks.md
      - Methods:
          - concepts/auto.md
          - concepts/baseline-methods.md
          - concepts/sliding-window-methods.md
      - Software:
          - concepts/workflow.md
          - concepts/architecture.md
  - Reference:
      - Interface:
          - reference/study-keys.md
          - reference/commands.md
          - reference/api.md
          - reference/glossary.md
      - Methods:
          - reference/methods.md
          - reference/stages.md
          - reference/neural-networks.md
      - Input:
          - reference/file-formats.md
          - reference/folder-layouts.md
          - reference/event-markers.md
          - reference/data-checks.md
          - reference/moabb-data-sets.md
          - reference/downloads.md
      - Output:
          - reference/report.md
          - reference/result-files.md
          - reference/caching.md
      - Measurements:
          - reference/accuracy.md
          - reference/speed-and-memory.md
      - Papers:
          - reference/papers/he2019.md
          - reference/papers/zheng2020.md
          - reference/papers/li2021.md
          - reference/papers/li2022.md
          - reference/papers/wei2023.md
