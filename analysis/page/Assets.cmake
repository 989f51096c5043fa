# Writes the source file behind assets.hpp. Chart.js is optional: without it the page's figures are
# pictures.
include(${PROJECT_SOURCE_DIR}/cmake/ChartJs.cmake)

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
