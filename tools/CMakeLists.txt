file(GLOB sources CONFIGURE_DEPENDS *.cpp bowtie/*.cpp)
add_executable(kerrata ${sources})
target_link_libraries(kerrata PRIVATE kerrata_pipeline)
target_precompile_headers(kerrata PRIVATE ${KERRATA_COMMON_HEADERS})
target_compile_definitions(kerrata PRIVATE KERRATA_VERSION="${PROJECT_VERSION}")
set_target_properties(kerrata PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS kerrata)
# The build folder has Bowtie's names too, for use without installing.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bowtie)
foreach(program bowtie bowtie-build bowtie-inspect)
  file(CREATE_LINK ../kerrata ${PROJECT_BINARY_DIR}/bowtie/${program} SYMBOLIC)
endforeach()
# Parsing a command line needs no speed, and this halves the time to compile it.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0
                                                        SKIP_PRECOMPILE_HEADERS ON)
