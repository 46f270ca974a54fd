# The linker sends a program's own calls of these functions through write_faults.cpp.
add_library(kerrata_write_faults OBJECT write_faults.cpp)
target_include_directories(kerrata_write_faults PRIVATE ${PROJECT_SOURCE_DIR})
target_link_options(kerrata_write_faults INTERFACE LINKER:--wrap=write,--wrap=fsync,--wrap=rename)

# The very objects of kerrata, with faults that its environment asks for.
add_executable(kerrata_with_faults $<TARGET_OBJECTS:kerrata>)
target_link_libraries(kerrata_with_faults PRIVATE kerrata_pipeline kerrata_write_faults)
set_target_properties(kerrata_with_faults PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(kerrata_with_faults kerrata)
