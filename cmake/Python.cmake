# Sets dcsweep_with_python, if the package is wanted and can be built.
option(DCSWEEP_PYTHON "Build the Python package if Python and pybind11 are found" ON)

# Where Debian's interpreter looks, under the prefix.
set(dcsweep_python_dir lib/python3/dist-packages)
set(dcsweep_with_python OFF)

# An interpreter cannot load a sanitized module.
if(DCSWEEP_PYTHON AND NOT DCSWEEP_SANITIZE)
  # Of several interpreters on PATH, the one that has NumPy is the one that is meant.
  string(REPLACE ":" ";" folders "$ENV{PATH}")
  foreach(folder IN LISTS folders)
    if(NOT Python_EXECUTABLE AND EXISTS "${folder}/python3")
      execute_process(COMMAND "${folder}/python3" -c "import numpy, sys; print(sys.executable)"
                      OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
      if(found)
        set(Python_EXECUTABLE "${found}" CACHE FILEPATH "The interpreter to build the package for")
      endif()
    endif()
  endforeach()
  find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
  if(Python_FOUND)
    find_package(pybind11 2.10 QUIET CONFIG)
  endif()
  if(pybind11_FOUND)
    set(dcsweep_with_python ON)
  else()
    message(NOTICE "Building without Python (Debian: python3-dev pybind11-dev); see docs/install.md")
  endif()
endif()

if(dcsweep_with_python)
  list(APPEND dcsweep_library_versions "Python ${Python_VERSION}" "pybind11 ${pybind11_VERSION}")
  # The archives go into the module too. Nothing replaces their functions, so they may be inlined.
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  add_compile_options(-fno-semantic-interposition)
else()
  list(APPEND dcsweep_library_versions "built without Python")
endif()
