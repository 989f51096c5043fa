# All that dcsweep needs to build, run and be tested, with no root. See docs/install.md.
# scripts/conda.sh reads the packages from this file, one on each line.
name: dcsweep
channels: [conda-forge, nodefaults]
dependencies:
  # Tools. The sysroot makes the program run on any Linux with glibc 2.28 or later.
  - gcc_linux-64
  - gxx_linux-64
  - sysroot_linux-64=2.28
  - cmake
  - ninja
  - pkg-config
  - git
  # Libraries
  - arpack=*=nompi*
  - cli11
  - coin-or-clp
  - coin-or-utils
  - eigen
  - fmt
  - hdf5=*=nompi*
  - libboost-devel
  - libhwy
  - libmatio
  - libzip
  - nlohmann_json
  - openblas
  - openmpi
  - tbb-devel
  - tomlplusplus
  - xxhash
  - zlib
  # Reports: gnuplot draws the figures, and npm installs Chart.js.
  - gnuplot
  - nodejs
  # The Python package
  - python
  - pip
  - python-build
  - setuptools
  - pybind11
  - numpy
  - pandas
  - scipy
  - h5py
  # Tests
  - pytest
  - pytest-xdist
  - scikit-learn
  - joblib
  - selenium
