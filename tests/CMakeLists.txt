find_package(GTest REQUIRED)
pkg_check_modules(DIVSUFSORT REQUIRED IMPORTED_TARGET libdivsufsort)
include(GoogleTest)

add_subdirectory(faults)
add_subdirectory(support)

# One program for each folder that holds tests: tests/stages/text gives test_stages_text.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(source IN LISTS tests)
  cmake_path(GET source PARENT_PATH folder)
  string(REPLACE "/" "_" program "test/${folder}")
  if(NOT TARGET ${program})
    add_executable(${program})
    target_link_libraries(${program} PRIVATE kerrata_test_support GTest::gtest_main
                                             PkgConfig::DIVSUFSORT)
    target_compile_options(${program} PRIVATE -Og)  # test bodies compile faster and run as well
    if(first_program)
      target_precompile_headers(${program} REUSE_FROM ${first_program})
    else()
      set(first_program ${program})
      target_precompile_headers(${program} PRIVATE ${KERRATA_COMMON_HEADERS} <random> <gtest/gtest.h>)
    endif()
    if(folder MATCHES "^(pipeline|tools)")
      target_link_libraries(${program} PRIVATE kerrata_pipeline)
    endif()
    if(folder MATCHES "^tools")
      add_dependencies(${program} kerrata kerrata_with_faults)
    endif()
    gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600
                         ENVIRONMENT OMP_WAIT_POLICY=passive)  # tests share the cores
  endif()
  target_sources(${program} PRIVATE ${source})
endforeach()
target_link_libraries(test_io_store PRIVATE kerrata_write_faults)
target_link_libraries(test_tools PRIVATE kerrata_shared)

# The library's example as it was released, with the header of that day and today's library.
add_executable(find_pattern tools/release_1_0/library/find_pattern.cpp)
target_include_directories(find_pattern BEFORE PRIVATE tools/release_1_0/library)
target_link_libraries(find_pattern PRIVATE kerrata_shared)
add_dependencies(test_tools_release_1_0 find_pattern)
target_compile_definitions(test_tools_release_1_0 PRIVATE
  KERRATA_EXAMPLE_DIR="$<TARGET_FILE_DIR:find_pattern>"
  KERRATA_LIBRARY_NAME="$<TARGET_SONAME_FILE_NAME:kerrata_shared>")
