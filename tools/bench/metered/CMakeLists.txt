# The very objects of kerrata, with two calls sent through meters, for the benchmarks `floor` and
# `threads`. The linker needs the mangled names of Searcher::search() and run_in_order().
set(search _ZN7kerrata8Searcher6searchESt4spanIKPNS_4TaskELm18446744073709551615EE)
string(CONCAT loop _ZN7kerrata12run_in_orderESt4spanIKPNS_11ChunkWorkerELm18446744073709551615EE
       S0_IKPNS_8ByteSinkELm18446744073709551615EENS_10ChunkSizesESt8optionalImE)
find_package(Boost REQUIRED COMPONENTS iostreams)
add_executable(kerrata_metered EXCLUDE_FROM_ALL $<TARGET_OBJECTS:kerrata> replay.cpp
                               serial_times.cpp)
target_link_libraries(kerrata_metered PRIVATE kerrata_pipeline Boost::iostreams)
target_compile_definitions(kerrata_metered PRIVATE SEARCH_SYMBOL="${search}" LOOP_SYMBOL="${loop}")
target_link_options(kerrata_metered PRIVATE LINKER:--wrap=${search},--wrap=${loop})
set_target_properties(kerrata_metered PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(kerrata_metered kerrata)
