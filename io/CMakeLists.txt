find_package(Boost CONFIG REQUIRED COMPONENTS iostreams)
pkg_check_modules(HTSLIB REQUIRED IMPORTED_TARGET htslib)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(XXHASH REQUIRED libxxhash)  # used as a header only
pkg_check_modules(HWY REQUIRED libhwy)  # as headers only; see vectors.hpp
# STXXL ships no CMake package.
find_path(STXXL_INCLUDE_DIR stxxl/io REQUIRED)
find_library(STXXL_LIBRARY stxxl REQUIRED)

kerrata_library(kerrata_io)
target_include_directories(kerrata_io SYSTEM PRIVATE ${STXXL_INCLUDE_DIR} ${XXHASH_INCLUDE_DIRS})
target_include_directories(kerrata_io SYSTEM PUBLIC ${HWY_INCLUDE_DIRS})
target_link_libraries(kerrata_io PUBLIC PkgConfig::HTSLIB
                                 PRIVATE Boost::iostreams PkgConfig::ISAL PkgConfig::DEFLATE
                                         ${STXXL_LIBRARY})
# GCC finds fault with an assertion in STXXL's allocator.
set_source_files_properties(store/external_sorter.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-use-after-free>)
