find_package(Boost REQUIRED COMPONENTS iostreams)
pkg_check_modules(HTSLIB REQUIRED IMPORTED_TARGET htslib)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)

kerrata_library(kerrata_formats)
target_link_libraries(kerrata_formats PUBLIC PkgConfig::HTSLIB
                                      PRIVATE Boost::iostreams PkgConfig::ISAL)
