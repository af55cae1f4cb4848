# Everything that `cargo lab` asks for, from conda:
#   conda env create --file environment.yml && conda activate cotejo && cargo lab
name: cotejo
channels:
  - conda-forge
dependencies:
  - python=3.11
  - rust>=1.95
  - rust-src>=1.95
  - c-compiler
  - pip
  - pip:
      - -r lab/requirements/lab.txt
