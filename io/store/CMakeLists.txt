pkg_check_modules(XXHASH REQUIRED libxxhash)  # used as a header only
# STXXL ships no CMake package.
find_path(STXXL_INCLUDE_DIR stxxl/io REQUIRED)
find_library(STXXL_LIBRARY stxxl REQUIRED)

kerrata_library(kerrata_store)
target_include_directories(kerrata_store SYSTEM PRIVATE ${STXXL_INCLUDE_DIR} ${XXHASH_INCLUDE_DIRS})
target_link_libraries(kerrata_store PRIVATE ${STXXL_LIBRARY})
