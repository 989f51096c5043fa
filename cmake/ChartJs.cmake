# Sets chart_library to the file of Chart.js that a page can hold as a plain script, or to nothing.
# A chosen file may be a module, as Chart.js 4's chart.js is; the script then lies beside it.
set(DCSWEEP_CHART_JS "" CACHE STRING "Chart.js 3 or 4, a file or its folder; OFF for none")

function(dcsweep_find_chart_js result)
  set(files "")
  set(folders "")
  if(DCSWEEP_CHART_JS)
    get_filename_component(chosen "${DCSWEEP_CHART_JS}" ABSOLUTE BASE_DIR ${PROJECT_SOURCE_DIR})
    get_filename_component(parent "${chosen}" DIRECTORY)
    set(files "${chosen}")
    set(folders "${chosen}" "${chosen}/dist" "${parent}")
  else()
    string(REPLACE ":" ";" prefixes "$ENV{CMAKE_PREFIX_PATH}")
    foreach(prefix ${CMAKE_PREFIX_PATH} ${prefixes} $ENV{CONDA_PREFIX} ${CMAKE_SYSTEM_PREFIX_PATH})
      list(APPEND folders ${prefix}/share/javascript/chart.js ${prefix}/share/nodejs/chart.js/dist
                          ${prefix}/lib/node_modules/chart.js/dist)
    endforeach()
  endif()
  foreach(folder IN LISTS folders)
    foreach(name chart.umd.min.js chart.umd.js chart.min.js chart.js)
      list(APPEND files "${folder}/${name}")
    endforeach()
  endforeach()

  foreach(file IN LISTS files)
    if(EXISTS "${file}" AND NOT IS_DIRECTORY "${file}")
      file(READ "${file}" head LIMIT 1000)
      # Only the plain script begins by testing for AMD's `define`.
      if(head MATCHES "Chart\\.js v[34]\\." AND head MATCHES "define\\.amd")
        set(${result} "${file}" PARENT_SCOPE)
        return()
      endif()
    endif()
  endforeach()
  message(NOTICE "Building without Chart.js 3 or 4 (Debian: libjs-chart.js; or npm install --global "
                 "chart.js@4): reports get still figures")
endfunction()

set(chart_library "")
if(DCSWEEP_CHART_JS OR DCSWEEP_CHART_JS MATCHES "^$|NOTFOUND$")
  dcsweep_find_chart_js(chart_library)
endif()
