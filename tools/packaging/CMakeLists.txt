add_custom_command(OUTPUT kerrata.1 DEPENDS kerrata manual.sh VERBATIM
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/manual.sh $<TARGET_FILE:kerrata> kerrata.1)
add_custom_target(manual ALL DEPENDS kerrata.1)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kerrata.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME kerrata
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)
foreach(folder common example nextflow snakemake)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/workflows/${folder} USE_SOURCE_PERMISSIONS
          DESTINATION ${CMAKE_INSTALL_DATADIR}/kerrata/workflows REGEX "/(__pycache__|\\.[a-z]+)$" EXCLUDE)
endforeach()

# Not in bin, where they would hide Bowtie's own programs or replace them.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_BINDIR OUTPUT_VARIABLE way_to_bin
           BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBEXECDIR}/kerrata/bowtie)
foreach(program bowtie bowtie-build bowtie-inspect)
  file(CREATE_LINK ${way_to_bin}/kerrata ${CMAKE_CURRENT_BINARY_DIR}/${program} SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${program}
          DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/kerrata/bowtie)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kerrata authors")
set(CPACK_PACKAGE_DESCRIPTION
    "An exact read aligner and pattern search for DNA, protein and bytes,\nwith its C++ library and workflows for Snakemake and Nextflow.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "samtools, python3")
include(CPack)
