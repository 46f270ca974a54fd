cmake_minimum_required(VERSION 3.25)
project(kerrata VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Finds every match of a read with at most k mismatches")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The same objects go into libkerrata.so. Hidden symbols keep their calls direct.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
option(BUILD_TESTING "Build the tests" ON)
option(KERRATA_FUZZ "Build the fuzzers, with clang" OFF)

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # Keeps fmt::format in <fmt/core.h>, which in Debian's version is much the quicker to compile.
  add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)
endif()

add_compile_options(-Wall -Wextra)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # POPCNT and SSE4 are the floor; wider vectors are chosen at run time.
  add_compile_options(-march=x86-64-v2)
  # Highway's targets are then SSE4, AVX2 and AVX-512 with bit counts.
  add_compile_definitions(HWY_DISABLE_PCLMUL_AES HWY_WANT_AVX3_DL HWY_DISABLED_TARGETS=HWY_AVX3)
else()
  add_compile_definitions(HWY_COMPILE_ONLY_STATIC)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64")
    # Highway 1.0 declares its NEON functions so. None of those instructions is used.
    add_compile_options(-march=armv8-a+crypto)
  endif()
endif()

# Parsing the standard headers is a third of the time to compile. A compiler cache saves more
# without precompiled ones.
if(CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()
set(KERRATA_COMMON_HEADERS <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory>
    <optional> <span> <string> <vector> <fmt/core.h>)

# Makes a static library of every source file under the calling folder.
function(kerrata_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_precompile_headers(${name} PRIVATE ${KERRATA_COMMON_HEADERS})
  target_link_libraries(${name} PUBLIC fmt::fmt OpenMP::OpenMP_CXX Threads::Threads)
endfunction()

add_subdirectory(io)
add_subdirectory(stages)
add_subdirectory(pipeline)
include(GNUInstallDirs)
add_subdirectory(tools)
add_subdirectory(tools/bench/metered)
add_subdirectory(tools/library)
add_subdirectory(tools/packaging)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
if(KERRATA_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
