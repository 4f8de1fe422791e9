site_name: fieldsweep
site_dir: build/site
use_directory_urls: false  # so that the site can be opened as files
hooks: [scripts/lib/site_pages.py]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

extra_css: [site.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options: {show_source: false, show_root_toc_entry: false, heading_level: 2, filters: ["!^_"], members_order: source}

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, {toc: {permalink: true}}]

validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

nav:
  - fieldsweep: index.md
  - Start:
      - Installing: installing.md
      - From CAD to a radar image: tutorial-rcs.md
      - From magnets to an optimisation: tutorial-magnets.md
      - Gallery: gallery.md
      - Troubleshooting: troubleshooting.md
  - All commands:
      - Case files: case-files.md
      - Outputs: outputs.md
      - Limits: limits.md
      - GPU: gpu.md
  - Radar cross section:
      - The command: rcs.md
      - Meshes and CAD: meshes.md
      - Materials: materials.md
      - NEC decks: nec.md
      - Large sweeps: sweeps.md
      - The compressed solver: compressed-solver.md
      - The method: rcs-method.md
  - Magnetic fields:
      - Maps: field.md
      - Force, inductance and lines: force.md
      - Files: field-files.md
      - The methods: field-method.md
  - Machines:
      - Spherical motor: rotor.md
      - Actuator: actuator.md
      - Maglev: maglev.md
      - Stepper: stepper.md
      - Finite elements: finite-elements.md
  - Programming:
      - Python: python.md
      - Python API: python-api.md
      - C++ API: cpp-api.md
  - Evidence:
      - Performance: performance.md
      - Validation: validation.md
      - The papers: papers.md
  - The project:
      - Architecture: architecture.md
      - CUDA kernels: cuda-kernels.md
      - Contributing: contributing.md
      - Licence: licence.md
