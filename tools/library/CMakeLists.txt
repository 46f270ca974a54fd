# libkerrata.so holds all the layers and shows one header, so its users need none of our libraries'.
add_library(kerrata_shared SHARED finder.cpp)
target_link_libraries(kerrata_shared PRIVATE kerrata_pipeline)
target_link_options(kerrata_shared PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(kerrata_shared INTERFACE cxx_std_17)
target_sources(kerrata_shared PUBLIC FILE_SET HEADERS FILES kerrata/kerrata.hpp)
set_target_properties(kerrata_shared PROPERTIES OUTPUT_NAME kerrata EXPORT_NAME kerrata
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/kerrata)
write_basic_package_version_file(kerrata-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS kerrata_shared EXPORT kerrata-config FILE_SET HEADERS)
install(EXPORT kerrata-config NAMESPACE kerrata:: DESTINATION ${config_dir})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kerrata-config-version.cmake DESTINATION ${config_dir})
install(DIRECTORY example DESTINATION ${CMAKE_INSTALL_DATADIR}/kerrata)
