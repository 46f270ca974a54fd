# Each fuzzer has its own instrumented copy of the few sources it needs, so the rest of the build
# is as it would be without them.
find_package(Boost CONFIG REQUIRED COMPONENTS iostreams)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(HTSLIB REQUIRED IMPORTED_TARGET htslib)

file(GLOB readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/io/reads/*.cpp
     ${PROJECT_SOURCE_DIR}/io/streams/*.cpp ${PROJECT_SOURCE_DIR}/io/compression/*.cpp
     ${PROJECT_SOURCE_DIR}/io/store/raw_file.cpp)
add_library(fuzzed_readers STATIC ${readers})
target_include_directories(fuzzed_readers PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzed_readers PUBLIC fmt::fmt Threads::Threads Boost::iostreams
                                            PkgConfig::ISAL PkgConfig::DEFLATE PkgConfig::HTSLIB)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzzed_readers PUBLIC -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzzed_readers PUBLIC ${sanitizers})

# kerrata_fuzzer(NAME [SOURCE...]): fuzz_NAME, from NAME_fuzzer.cpp and sources named from the root.
function(kerrata_fuzzer name)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
  add_executable(fuzz_${name} ${name}_fuzzer.cpp ${ARGN})
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_readers)
endfunction()

kerrata_fuzzer(sequence)
kerrata_fuzzer(ebwt io/bowtie/ebwt_parser.cpp io/bowtie/ebwt_fasta.cpp)
kerrata_fuzzer(pattern pipeline/search/notation.cpp pipeline/search/pattern_feed.cpp)
set(manifest pipeline/build/manifest.cpp io/store/checksum.cpp io/store/file.cpp io/store/mapping.cpp
             io/store/stage_files.cpp)
kerrata_fuzzer(manifest ${manifest})
kerrata_fuzzer(index ${manifest} pipeline/index.cpp stages/plan.cpp)

# A plan names every stage, and so their builders are linked. They never run.
file(GLOB_RECURSE builders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stages/*.cpp
     ${PROJECT_SOURCE_DIR}/io/store/*.cpp ${PROJECT_SOURCE_DIR}/io/units.cpp
     ${PROJECT_SOURCE_DIR}/io/alignments/sam_header.cpp
     ${PROJECT_SOURCE_DIR}/pipeline/machine.cpp ${PROJECT_SOURCE_DIR}/pipeline/control_groups.cpp)
list(FILTER builders EXCLUDE REGEX /stages/query/)
add_library(unfuzzed_builders STATIC ${builders})
target_include_directories(unfuzzed_builders PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(unfuzzed_builders PRIVATE -O0)
target_link_libraries(unfuzzed_builders PUBLIC fmt::fmt OpenMP::OpenMP_CXX ${STXXL_LIBRARY}
                                               $<LINK_ONLY:fuzzed_readers>)
target_link_libraries(fuzz_index PRIVATE unfuzzed_builders)
