# The same requirements as pyproject.toml; a test keeps the two in step.
name: tba
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.6,<4
  - filelock>=3.13
  - gmpy2>=2.2
  - ipykernel>=6.29
  - jupyter-book>=1.0.4,<2
  - matplotlib>=3.8
  - mpmath>=1.3
  - numpy>=2.0
  - papermill>=2.6
  - pyyaml>=6
  - scipy>=1.13
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2
      - -e .
