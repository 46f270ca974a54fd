find_package(nlohmann_json REQUIRED)

kerrata_library(kerrata_pipeline)
target_link_libraries(kerrata_pipeline PUBLIC kerrata_stages nlohmann_json::nlohmann_json)
target_include_directories(kerrata_pipeline SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
