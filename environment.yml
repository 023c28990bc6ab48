# The conda route: conda env create -f environment.yml, activate it, and run snakemake.
name: steadytrace
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - certifi
  - h5py>=3.11
  - ipykernel
  - jinja2
  - jsonschema
  - matplotlib>=3.9
  - mistune>=3
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - plotly>=6
  - pydicom>=3
  - pygments
  - pywavelets>=1.7
  - pyyaml>=6
  - scipy>=1.15.2
  - seaborn>=0.13
  - tqdm
  - pip:
      - bioread>=3.1
      - emd-signal>=1.6
      - latex2mathml
      - neurokit2
      - pyxdf>=1.17
      - schemdraw
      - sleepecg
      - snakemake[reports]>=9.27
      - threadpoolctl>=3.1
      - wfdb>=4.3.1
      - --editable .
