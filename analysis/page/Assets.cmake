# Writes the source file behind assets.hpp. Chart.js is optional: without it the page's figures are
# pictures.
find_file(DCSWEEP_CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
          PATHS ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH}
          PATH_SUFFIXES share/javascript/chart.js share/nodejs/chart.js/dist
          DOC "Chart.js 3 or 4 as one file, for the report's page; OFF for none")
set(chart_library "")
if(DCSWEEP_CHART_JS AND EXISTS "${DCSWEEP_CHART_JS}")
  file(READ "${DCSWEEP_CHART_JS}" banner LIMIT 400)
  if(banner MATCHES "Chart\\.js v[34]\\.")
    set(chart_library "${DCSWEEP_CHART_JS}")
  endif()
endif()
if(NOT chart_library)
  message(STATUS "Chart.js 3 or 4 was not found (Debian: libjs-chart.js): reports get still figures")
endif()

set(page_style ${CMAKE_CURRENT_LIST_DIR}/page.css)
set(tables_script ${CMAKE_CURRENT_LIST_DIR}/tables.js)
set(charts_script ${CMAKE_CURRENT_LIST_DIR}/charts.js)
set(assets "#include \"analysis/page/assets.hpp\"\n")
foreach(name page_style tables_script charts_script chart_library)
  set(text "")
  if(${name})
    file(READ "${${name}}" text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${${name}}")
  endif()
  string(APPEND assets
         "std::string_view dcsweep::analysis::${name}() { return R\"asset(${text})asset\"; }\n")
endforeach()
set(page_assets ${CMAKE_CURRENT_BINARY_DIR}/page_assets.cpp)
file(WRITE ${page_assets}.new "${assets}")
configure_file(${page_assets}.new ${page_assets} COPYONLY)
